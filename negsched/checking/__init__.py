"""The plan checker, and the checking of saved or edited plans."""
