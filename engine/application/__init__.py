"""The user's jobs, built from data, models and evaluation: analysis, search, figures, projects."""
