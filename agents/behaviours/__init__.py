"""How vessels decide. `catalogue` lists the behaviours, and nothing outside this folder asks which one a vessel has."""
