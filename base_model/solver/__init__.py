"""The perfect-foresight solver that every model and scenario goes through."""
