"""What stops working when something fails. The name is singular because `vcc.outages` is a function."""
