//! Totals, facets, paging and the export agree, whatever is hidden from the viewer.
