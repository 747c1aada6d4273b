"""What differs between two versions of the resources, as edits that each have a rule."""
