"""Native XDM, to and from the model, and Adobe's standard library."""
