"""A reader for each kind of workbook. All give a `Sheet`, so a cell means the same in each."""
