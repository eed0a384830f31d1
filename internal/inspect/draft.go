package inspect

import (
	"fmt"
	"regexp"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// A Draft is a scenario. A key that the file does not settle is a comment, so that nothing runs on a guess.
type Draft struct {
	Target bool // whether it has usualTarget

	kind, name string // as in [link.wan]
	settings   []setting
	links      []link // if each has its own columns; the settings are then their defaults
}

// usualTarget stands in a draft until its user states the service.
const usualTarget = keys.Target + `.load = "80%"`

// A setting is a key with its value in TOML, or with the values that it could have.
type setting struct {
	key, value string
	remark     string
	open       bool // it must be set before the scenario runs
	optional   bool
	otherwise  string // what is assumed without an optional key, if that is a judgement
	choices    []choice
}

type choice struct{ value, remark string }

// Open lists the keys that are still to be set.
func (d *Draft) Open() (open []string) {
	for _, s := range d.settings {
		if s.open {
			open = distinct.Append(open, s.key)
		}
	}
	return open
}

// Assumed says what rests on a judgement of the file, but for the keys that the user has given.
func (d *Draft) Assumed(isGiven func(key string) bool) (assumed []string) {
	for _, s := range d.settings {
		switch {
		case isGiven(s.key):
		case s.otherwise != "":
			assumed = append(assumed, s.otherwise)
		case s.value != "" && s.remark != "" && !s.optional:
			assumed = append(assumed, fmt.Sprintf("%s = %s (%s)", s.key, s.value, phrase.Printable(s.remark)))
		}
	}
	if d.Target {
		assumed = append(assumed, usualTarget)
	}
	return assumed
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

// quote writes a TOML string, whose escapes are not quite Go's.
func quote(text string) string {
	var quoted strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&quoted, `\u%04X`, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return `"` + quoted.String() + `"`
}

// quoteAll writes one string, or a list of several.
func quoteAll(texts []string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = quote(text)
	}
	if len(quoted) == 1 {
		return quoted[0]
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

func quoteKey(name string) string {
	if bareKey.MatchString(name) {
		return name
	}
	return quote(name)
}

// String is the scenario in TOML.
func (d *Draft) String() string {
	var text strings.Builder
	if d.links == nil {
		fmt.Fprintf(&text, "[%s.%s]\n", d.kind, quoteKey(d.name))
	} else {
		fmt.Fprintf(&text, "[defaults.%s]\n", d.kind)
	}
	if d.Target {
		text.WriteString(usualTarget + `  # or the service that users must get, as in target.flow_throughput = "50 Mbit/s"` + "\n")
	}
	for _, s := range d.settings {
		s.write(&text)
	}
	for _, l := range d.links {
		fmt.Fprintf(&text, "\n[%s.%s]\n%s = %s\n", d.kind, quoteKey(l.name), keys.MeasuredTraffic, quoteAll(l.columns))
	}
	return text.String()
}

func (s *setting) write(text *strings.Builder) {
	line := func(prefix, value, remark string) {
		text.WriteString(prefix + s.key + " = " + value)
		if remark != "" {
			text.WriteString("  # " + phrase.Printable(remark))
		}
		text.WriteString("\n")
	}
	switch {
	case s.open:
		fmt.Fprintf(text, "# TO SET: %s\n", phrase.Printable(s.remark))
		for _, c := range s.choices {
			line("# ", c.value, c.remark)
		}
		if len(s.choices) == 0 {
			line("# ", `""`, "")
		}
	case s.optional:
		line("# ", s.value, s.remark)
	default:
		line("", s.value, s.remark)
	}
}

// String is the findings as comments above the draft, so that the whole is a scenario.
func (r *Report) String() string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "# %s\n", phrase.Printable(r.name))
	for _, f := range r.findings {
		fmt.Fprintf(w, "#   %s\t%s\n", f.topic, phrase.Printable(f.text))
	}
	for _, doubt := range r.doubts {
		fmt.Fprintf(w, "#   note\t%s\n", phrase.Printable(doubt))
	}
	for i, row := range r.series {
		if i == 0 {
			fmt.Fprintln(w, "#")
		}
		cells := make([]string, len(row))
		for c := range row {
			cells[c] = phrase.Printable(row[c])
		}
		fmt.Fprintf(w, "#   %s\n", strings.Join(cells, "\t"))
	}
	if open := r.Draft.Open(); len(open) > 0 {
		fmt.Fprintf(w, "#\n# Still to set, below: %s\n", units.List(open, "and"))
	}
	w.Flush() // a Builder never fails
	return text.String() + "\n" + r.Draft.String()
}
