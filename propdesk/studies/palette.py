"""The colours that a chart's `colour` counts through, on screen, on paper and in Excel."""

# Okabe and Ito's colour-blind-safe palette, ordered so that neighbours also differ in grey.
ON_LIGHT = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#444444")
ON_DARK = ("#56B4E9", "#E69F00", "#2FC49A", "#CC79A7", "#F0E442", "#FF7F3F", "#CCCCCC")
