"""The Schema Registry: resources, descriptors, unions and the standard library."""
