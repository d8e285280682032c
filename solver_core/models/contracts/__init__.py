"""Temporary staff on firm contracts (Al-Salamah 2011)."""
