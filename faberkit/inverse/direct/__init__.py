"""The paper's formulas: λ from the equation (34), and then the map from (35)."""
