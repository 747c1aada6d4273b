"""The one model that files and sandboxes both become before they are compared."""
