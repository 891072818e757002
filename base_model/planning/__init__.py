"""A scenario's items, and the plan that they make at each date of news."""
