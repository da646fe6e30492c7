"""The door for NetworkX graphs: nodes in, a problem out, and the way back."""
