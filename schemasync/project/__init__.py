"""The project file and the definitions beside it, to and from the model."""
