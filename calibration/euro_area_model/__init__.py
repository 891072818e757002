"""The euro area model: parameter files, growth path and named calibrations."""
