package units

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// ErrNoUnit marks a bare number where a unit is needed.
var ErrNoUnit = errors.New("has no unit")

// ErrNoPercentSign marks a bare share above 1.
var ErrNoPercentSign = errors.New("without a % sign would mean")

// A Numeral is a written number. In "1,234" and "1.234" the mark is in doubt: it is read as a decimal mark, and the
// number is a thousand times that if it groups digits.
type Numeral struct {
	Value    float64
	Decimal  byte // the decimal mark that the spelling proves, '.' or ',', or 0
	Doubtful byte // the mark that is in doubt, or 0
}

// Given returns the value where the decimal mark is known.
func (n Numeral) Given(decimal byte) float64 {
	if n.Doubtful != 0 && n.Doubtful != decimal {
		return math.Round(n.Value * 1000)
	}
	return n.Value
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isSpacer(r rune) bool { return unicode.IsSpace(r) || r == '\'' || r == '’' || r == '_' }

// Split cuts text into its leading number and the unit after it.
func Split(text string) (number, unit string) {
	text = strings.TrimSpace(text)
	end := 0
	for end < len(text) {
		if c := text[end]; isDigit(c) || c == '.' || c == ',' {
			end++
			continue
		}
		r, width := utf8.DecodeRuneInString(text[end:])
		rest := text[end+width:]
		if (r == 'e' || r == 'E') && len(rest) > 1 && (rest[0] == '+' || rest[0] == '-') {
			width, rest = 2, rest[1:]
		}
		sign := end == 0 && (r == '+' || r == '-' || r == '−')
		inside := end > 0 && rest != "" && isDigit(rest[0]) && (r == 'e' || r == 'E' || isSpacer(r) && !strings.HasPrefix(rest, "1/"))
		if !sign && !inside {
			break
		}
		end += width
	}
	return text[:end], strings.TrimSpace(text[end:])
}

// ParseNumeral reads a number with either decimal mark, and with digits grouped by the other mark, spaces or apostrophes.
func ParseNumeral(text string) (n Numeral, ok bool) {
	if rest, found := strings.CutPrefix(text, "−"); found {
		text = "-" + rest
	}
	digits, exponent := text, ""
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		digits, exponent = text[:i], text[i:]
	}
	sign := ""
	if digits != "" && (digits[0] == '-' || digits[0] == '+') {
		sign, digits = digits[:1], digits[1:]
	}
	whole, fraction, mark := digits, "", byte(0)
	if i := strings.LastIndexAny(digits, ".,"); i >= 0 {
		if mark = digits[i]; strings.IndexByte(digits, mark) == i {
			whole, fraction, n.Decimal = digits[:i], digits[i+1:], mark
		} else {
			n.Decimal = '.' + ',' - mark
		}
	}
	plain := mark != ',' && allDigits(whole)
	if !allDigits(whole) {
		if whole, ok = ungroup(whole); !ok {
			return Numeral{}, false
		}
	} else if len(fraction) == 3 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' && exponent == "" {
		n.Decimal, n.Doubtful = 0, mark
	}
	if !allDigits(fraction) {
		return Numeral{}, false
	}
	if !plain {
		text = sign + whole + "." + fraction + exponent
	}
	var err error
	if n.Value, err = strconv.ParseFloat(text, 64); err != nil {
		return Numeral{}, false
	}
	return n, true
}

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return true
}

// ungroup joins groups of three digits; those before the last may have two, as in India.
func ungroup(grouped string) (digits string, ok bool) {
	i := strings.IndexFunc(grouped, func(r rune) bool { return r < '0' || r > '9' })
	separator, _ := utf8.DecodeRuneInString(grouped[i:])
	if i == 0 || i > 3 || grouped[0] == '0' || separator != '.' && separator != ',' && !isSpacer(separator) {
		return "", false
	}
	groups := strings.Split(grouped, string(separator))
	for j, group := range groups[1:] {
		if !allDigits(group) || len(group) != 3 && (len(group) != 2 || j+2 == len(groups) || separator != ',') {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}

// Scale multiplies a value by a unit's factor, and removes the stray last digit that this can leave: 17.908 Mbit/s is
// 17908000 bit/s exactly.
func Scale(value, factor float64) float64 {
	product := value * factor
	if factor == 1 || product == math.Trunc(product) {
		return product
	}
	if fraction, _ := math.Frexp(factor); fraction == 0.5 { // a power of two leaves none
		return product
	}
	if whole := math.Round(product); math.Abs(whole) < 1e14 && math.Abs(whole-product) <= 3e-16*math.Abs(product) {
		return whole
	}
	var buffer [32]byte
	tidy, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], product, 'e', 13, 64)), 64)
	if math.Abs(tidy-product) <= 3e-16*math.Abs(product) {
		return tidy
	}
	return product
}

// Parse reads a quantity as typed in a scenario, where a point is the decimal mark, and returns it in base units.
func Parse(text string, d Dimension) (float64, error) {
	number, unit := Split(text)
	numeral, ok := ParseNumeral(number)
	switch {
	case !ok:
		return 0, fmt.Errorf("%q is not %s", text, d.Noun())
	case numeral.Doubtful == ',':
		return 0, fmt.Errorf("the comma in %q could group thousands or mark decimals", text)
	case unit == "" && !d.Bare():
		return 0, fmt.Errorf("%s %w", text, ErrNoUnit)
	case unit == "" && d == Share && numeral.Value > 1:
		return 0, fmt.Errorf("%s %w %g%%", text, ErrNoPercentSign, 100*numeral.Value)
	case unit == "":
		return numeral.Value, nil
	}
	factor, err := Factor(unit, d)
	if value := Scale(numeral.Value, factor); !math.IsInf(value, 0) {
		return value, err
	}
	return 0, fmt.Errorf("%q is too large", text)
}
