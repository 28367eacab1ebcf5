"""Reusable widgets that several tabs share: tree views, tables, plots, toolbar and status bar."""
