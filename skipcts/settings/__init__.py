"""What users can choose: the models, their options and the defaults."""
