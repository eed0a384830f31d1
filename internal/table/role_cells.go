package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// MostSampling is the sparsest sampling that an exporter can state.
const MostSampling = 1 << 32

var oneIn = regexp.MustCompile(`^1 ?(?::|/|in|out of) ?(\d+)$`)

// Sampling reads how many packets one sample stands for: 100, "1:100", or the probability 0.01. Exporters write 0 where
// they do not sample.
func (c Cell) Sampling() (float64, error) {
	if c.Missing() {
		return 0, ErrMissing
	}
	value, ok := plainNumber(narrowed(c.Text), 0)
	if match := !ok && oneIn.MatchString(c.Text); match {
		value, ok = plainNumber(oneIn.FindStringSubmatch(c.Text)[1], 0)
	} else if !ok {
		value, ok = c.count()
	}
	switch {
	case !ok || value < 0 || value > MostSampling || value > 0 && value < 1.0/MostSampling:
		return 0, fmt.Errorf("%q is not a sampling rate, such as 1000", phrase.Clipped(c.Text, 60))
	case value > 0 && value < 1:
		return 1 / value, nil
	}
	return max(value, 1), nil
}

// count reads a number that is usually whole, so that a mark before three digits groups thousands.
func (c Cell) count() (value float64, ok bool) {
	if c.Kind == Number {
		return c.Number, true
	}
	n, ok := units.ParseNumeral(c.Text)
	if n.Doubtful != 0 {
		return n.Given('.' + ',' - n.Doubtful), ok
	}
	return n.Value, ok
}

var (
	isoPeriod   = regexp.MustCompile(`^P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$`)
	clockPeriod = regexp.MustCompile(`^(?:(\d+) days?, )?(\d+):(\d\d):(\d\d(?:\.\d+)?)$`)
)

// Period reads a length of time such as "5 min", "PT5M" or "0:05:00", in seconds, or else a bare number as it stands.
func (c Cell) Period() (length float64, bare bool, err error) {
	if c.Missing() {
		return 0, false, ErrMissing
	}
	number, unit := c.split()
	if n, ok := units.ParseNumeral(number); ok && n.Value >= 0 && unit == "" && n.Value < firstEpoch/10 {
		return n.Value, true, nil
	} else if factor, err := units.Factor(unit, units.Time); ok && n.Value >= 0 && err == nil {
		return n.Value * factor, false, nil
	}
	for _, spelling := range []*regexp.Regexp{isoPeriod, clockPeriod} {
		if parts := spelling.FindStringSubmatch(c.Text); parts != nil && len(c.Text) > 2 {
			for i, seconds := range []float64{86400, 3600, 60, 1} {
				count, _ := strconv.ParseFloat(parts[1+i], 64) // an absent part is 0
				length += count * seconds
			}
			return length, false, nil
		}
	}
	return 0, false, fmt.Errorf("%q is not a length of time, such as 300 or 5 min", phrase.Clipped(c.Text, 60))
}

// SecondsIn returns the seconds in the unit of time that ends the header, or 0 if none does.
func (h Header) SecondsIn() float64 {
	words := h.Words()
	if len(words) == 0 {
		return 0
	}
	seconds, _ := units.Factor(words[len(words)-1], units.Time)
	return seconds
}

// flagWords are the headers under which a "no" says that a row is out of service.
const flagWords = `^(is )?(active|enabled|in ?service|in ?use|live|valid)$`

// offFlagWords are those under which a "yes" says so.
const offFlagWords = `^(is )?(deleted|disabled|inactive|retired|decommissioned)$`

var (
	offFlagHeader = regexp.MustCompile(offFlagWords)
	yes           = regexp.MustCompile(`(?i)^(y|yes|t|true|1)$`)
	flagHeader    = regexp.MustCompile(flagWords)
	no            = regexp.MustCompile(`(?i)^(no?|false|0)$`)
	notInUse      = regexp.MustCompile(`(?i)^(plan|propos|order|pending|(de)?provisioning|deprov|stag(ed|ing)|reserved|spare|unused|future|` +
		`offered|draft|design$|dormant|obsolete|expired|archived|withdrawn|not ?active|` +
		`retir|decom|ceas|cancel|terminat|disconnect|remov|delet|inactiv|offline|disabled|fail|suspend|locked|closed|` +
		`(admin\w*[ -]?|lowerlayer)?down|shut|not ?(present|connect|in )|out of |invalid|suspect|bad$|error|` +
		`geplant|inaktiv|gekündigt|stillgelegt|baja|prévu|résili)`)
)

// OutOfService reports whether a row's cell in a column of StatusRole says that it carries no traffic, or none to trust.
func (f *File) OutOfService(r *Row, column int) bool {
	text, header := r.At(column).Text, f.Headers[column]
	if text == "" {
		return false
	}
	key := statusKey{column, text}
	out, known := f.statuses[key]
	if known {
		return out
	}
	words := header.LowerWords()
	isDown := text == "2" && (strings.HasSuffix(words, "oper status") || strings.HasSuffix(words, "admin status")) // RFC 2863
	out = notInUse.MatchString(text) || isDown || flagHeader.MatchString(words) && no.MatchString(text) ||
		offFlagHeader.MatchString(words) && yes.MatchString(text)
	if f.statuses == nil {
		f.statuses = map[statusKey]bool{}
	}
	if len(f.statuses) < mostStatuses {
		f.statuses[statusKey{column, strings.Clone(text)}] = out
	}
	return out
}

// A statusKey is a word in a column. Each is judged once, as an export repeats a few in millions of rows.
type statusKey struct {
	column int
	text   string
}

const mostStatuses = 1000
