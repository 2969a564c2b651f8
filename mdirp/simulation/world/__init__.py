"""What happens: the demand that is drawn, the trips that can be carried out, and their record."""
