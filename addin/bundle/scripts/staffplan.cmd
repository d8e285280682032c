@echo off
rem The command line, for a prompt: staffplan --help
setlocal DisableDelayedExpansion
"%~dp0python\python.exe" -I -m staffplan %*
exit /b %errorlevel%
