"""`wclf replay`: feed a recording through the controller, and report what it makes of it."""
