"""Member damage and performance levels by TBDY 2018."""
