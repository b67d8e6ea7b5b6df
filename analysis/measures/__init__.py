"""Present values, paired differences, concentration and DEA: numbers in, numbers out."""
