"""How members fail: published models of strength loss, and the laws that they give a building's hinges."""
