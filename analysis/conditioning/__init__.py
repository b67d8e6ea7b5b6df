"""From users' data to a scenario: logbooks, assessments and fitting."""
