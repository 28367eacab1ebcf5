"""Error analysis: group wrong and missed brackets into errors, by the steps that repair a tree."""
