"""The guided import: `proposing` guesses what tables mean, a person corrects it, `applying` follows it."""
