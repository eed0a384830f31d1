package keys

// Keys of changes, alternatives and money.
const (
	Change      = "change"
	Alternative = "alternative"
	Currency    = "currency"
	Length      = "length"
)
