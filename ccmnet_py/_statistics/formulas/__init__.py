"""R's formulas, as text. They are parsed, and never evaluated."""
