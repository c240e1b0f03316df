"""Tables and the whole report as Excel workbooks. It needs no Qt."""
