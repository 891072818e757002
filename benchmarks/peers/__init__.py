"""base-model, Dynare and ModelFlow on the same model and shocks."""
