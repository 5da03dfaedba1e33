"""Files to hand over: the committee's paper, the workbook and CSV tables."""
