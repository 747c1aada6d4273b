"""What the registry would refuse whatever the state of the data, by aspect."""
