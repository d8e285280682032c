"""What the models that plan week by week share: holidays, categories and task cover."""
