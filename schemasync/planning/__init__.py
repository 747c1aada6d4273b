"""From two models to a plan. It sends and reads nothing itself: it asks for facts through a protocol."""
