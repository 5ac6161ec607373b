"""Reports on paper. The fonts are subsets of DejaVu Sans Condensed, under the licence beside them."""
