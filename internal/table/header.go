package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/units"
)

// A Header is the title of a column.
type Header string

var (
	brackets       = regexp.MustCompile(`[(\[]([^()\[\]]*)[)\]]`)
	narrowBrackets = strings.NewReplacer("（", "(", "）", ")", "［", "[", "］", "]")
	lastWord       = regexp.MustCompile(`(?i)(?:^|[\s_,:]+)(?:in[\s_]+)?([^\s_,:]+(?:[\s_]per[\s_][^\s_]+)?)$`)
	multiplier     = regexp.MustCompile(`(?i)(?:^|[\s_,:]+)(?:in[\s_]+)?([kmgt]|kilo|mega|giga|tera|thousand|million|billion)s?(?: of)?$`)
	scaled         = regexp.MustCompile(`(?i)\b(thousand|million|billion)s?\b|(\bx|[×*]) ?10+\b`)

	dimensions = []units.Dimension{
		units.Rate, units.Size, units.Share, units.Time, units.Distance, units.Years, units.Area, units.Density, units.Bandwidth, units.Frequency,
	}
)

func headerOf(text string) Header {
	return Header(narrowBrackets.Replace(strings.Join(strings.FieldsFunc(text, isBlank), " ")))
}

// Fold reduces a header or a name to what matters in comparing it: "Flow  Size" and "flow_size" fold alike.
func Fold(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFKC.String(text)), func(r rune) bool {
		return isBlank(r) || strings.ContainsRune("_-.,:*#", r)
	}), " ")
}

// isUnit reports whether the text is a unit of one of the dimensions, if perhaps an ambiguous one.
func isUnit(text string, of ...units.Dimension) bool {
	return slices.ContainsFunc(of, func(d units.Dimension) bool {
		_, err := units.Factor(text, d)
		return err == nil || errors.Is(err, units.ErrBitsOrBytes)
	})
}

// bracketed returns the last unit that stands in brackets.
func (h Header) bracketed() string {
	for _, match := range slices.Backward(brackets.FindAllStringSubmatch(string(h), -1)) {
		if text := strings.TrimPrefix(trim(match[1]), "in "); isUnit(text, dimensions...) {
			return text
		}
	}
	return ""
}

// strangeUnit returns what stands in the header as a unit or a scale would, and is not known as one.
func (h Header) strangeUnit(known string) string {
	for _, match := range brackets.FindAllStringSubmatch(string(h), -1) {
		if text := match[1]; known == "" && strings.ContainsAny(text, "/%") && !strings.ContainsAny(text, "0123456789") {
			return text
		}
	}
	return scaled.FindString(strings.Replace(string(h), known, "", 1))
}

// trailing splits off a unit that ends the header, as in "traffic_mbps".
func (h Header) trailing(of ...units.Dimension) (name, unit string) {
	text := strings.Join(strings.Fields(string(h)), " ")
	if rest, found := strings.CutSuffix(text, "%"); found {
		text = strings.TrimSpace(rest) + " %"
	}
	if at := lastWord.FindStringSubmatchIndex(text); at != nil {
		if unit = strings.ReplaceAll(text[at[2]:at[3]], "_", " "); isUnit(unit, of...) {
			name = text[:at[0]]
			if m := multiplier.FindStringSubmatch(name); m != nil && isUnit(m[1]+" "+unit, of...) { // "In K Bytes/sec"
				return name[:len(name)-len(m[0])], m[1] + " " + unit
			}
			return name, unit
		}
	}
	return text, ""
}

// cutBracketed removes the last brackets, if they hold a unit.
func (h Header) cutBracketed() (name string, found bool) {
	all := brackets.FindAllStringIndex(string(h), -1)
	if all == nil {
		return "", false
	}
	last := all[len(all)-1]
	return string(h[:last[0]] + h[last[1]:]), h[last[0]:].bracketed() != ""
}

// Subject is the header without its unit.
func (h Header) Subject() string {
	if name, found := h.cutBracketed(); found {
		return trim(name)
	}
	name, _ := h.trailing(units.Rate, units.Size, units.Share)
	return name
}

// A Match says how well a header answers to a name. Later ones are better.
type Match int

// The matches.
const (
	NoMatch    Match = iota
	WithRemark       // "Capacity (ordered)" for capacity
	WithUnit         // "Capacity (Mbps)"
	Whole
)

// Match compares the header with a name, in any case and spacing.
func (h Header) Match(name string) Match {
	name = Fold(name)
	if whole := Fold(string(h)); whole == name {
		return Whole
	} else if name == "" || !strings.HasPrefix(whole, name) {
		return NoMatch
	}
	if rest, found := h.cutBracketed(); found && Fold(rest) == name {
		return WithUnit
	}
	if Fold(brackets.ReplaceAllString(string(h), " ")) == name {
		return WithRemark
	}
	if rest, unit := h.trailing(dimensions...); unit != "" && Fold(rest) == name {
		return WithUnit
	}
	return NoMatch
}

// Has reports whether a cell of the row, read as a header, answers to the name.
func (r *Row) Has(name string) bool {
	return slices.ContainsFunc(r.Cells, func(c Cell) bool { return Header(narrowBrackets.Replace(c.Text)).Match(name) > NoMatch })
}

// Find returns the column that answers best to the name, or -1. It is an error if two answer equally well.
func (f *File) Find(name string) (int, error) {
	found, rival, best := -1, -1, NoMatch
	for i, h := range f.Headers {
		if match := h.Match(name); match > best {
			found, rival, best = i, -1, match
		} else if match == best && match > NoMatch {
			rival = i
		}
	}
	if rival >= 0 {
		return -1, fmt.Errorf("columns %d and %d, %q and %q, could both be %s", found+1, rival+1, f.Headers[found], f.Headers[rival], name)
	}
	return found, nil
}

// Listed names the columns, or all if none is given, for a message.
func (f *File) Listed(columns ...int) string {
	var names []string
	for i, h := range f.Headers {
		if h != "" && (len(columns) == 0 || slices.Contains(columns, i)) {
			names = append(names, string(h))
		}
	}
	return phrase.Few(names, "and", strconv.Quote)
}

// SetHeader takes the header from Head[i], and from a row of units below it. Head then holds only data.
func (f *File) SetHeader(i int) {
	header := f.Head[i]
	f.skipTitles(i)
	for _, cell := range header.Cells {
		f.Headers = append(f.Headers, headerOf(cell.Text))
	}
	if i > 0 && !header.AfterBlank && f.Head[i-1].Filled() > 1 {
		f.nameGroups(&f.Head[i-1])
	}
	f.lastTitle, f.Head = header.Line, f.Head[i+1:]
	if len(f.Head) == 0 || !f.startsWithUnits() {
		return
	}
	for column := range f.Headers {
		if unit := strings.Trim(f.Head[0].At(column).Text, "()[]"); isUnit(unit, dimensions...) {
			f.Headers[column] += Header(" (" + unit + ")")
		}
	}
	f.LeaveOut(f.Head[0].Line, "taken for the units of the header above")
	f.lastTitle, f.Head = f.Head[0].Line, f.Head[1:]
}

func (f *File) skipTitles(rows int) {
	for _, r := range f.Head[:rows] {
		f.LeaveOut(r.Line, "skipped as titles above the table")
	}
}

// startsWithUnits reports a first row of units. Names can be spelt as units are, so each unit must stand above numbers.
func (f *File) startsWithUnits() bool {
	first, below := &f.Head[0], f.Head[1:]
	if !first.OnlyUnits() {
		return false
	}
	numbers := 0
	for column, cell := range first.Cells {
		if cell.merged || !isUnit(strings.Trim(cell.Text, "()[]-"), dimensions...) {
			continue
		}
		figures, words := 0, 0
		for i := range below {
			if c := below[i].At(column); c.Numeric() || c.IsTime() || c.IsClock() || c.Text == uncalculated {
				figures++
			} else if !c.Missing() {
				words++
			}
		}
		// Nodes can be numbers too, but a lone letter above them is one more node.
		if words > figures || len(cell.Text) == 1 && endHeader.MatchString(string(f.Headers[min(column, len(f.Headers)-1)])) {
			return false
		}
		numbers += figures
	}
	return numbers > 0
}

var endHeader = regexp.MustCompile(`(?i)^(from|to|source|target|src|dst|name|node)$`)

// nameGroups tells equal headers apart by the titles above them, each of which spans the columns up to the next.
func (f *File) nameGroups(above *Row) {
	count := map[Header]int{}
	for _, h := range f.Headers {
		count[h]++
	}
	group := ""
	for i, h := range f.Headers {
		if group = cmp.Or(above.At(i).Text, group); count[h] > 1 && h != "" && group != "" {
			f.Headers[i] = Header(group) + " " + h
		}
	}
}

// SetNoHeader starts the data at Head[i], and numbers the columns.
func (f *File) SetNoHeader(i int) {
	f.skipTitles(i)
	f.lastTitle, f.Head = f.Head[i].Line-1, f.Head[i:]
	for _, row := range f.Head {
		for len(f.Headers) < len(row.Cells) {
			f.Headers = append(f.Headers, Header(fmt.Sprint("column ", len(f.Headers)+1)))
		}
	}
}

// OnlyUnits reports whether the row could give the units of the header above it.
func (r *Row) OnlyUnits() bool {
	found := false
	for i, cell := range r.Cells {
		text := strings.Trim(cell.Text, "()[]-")
		if cell.merged {
			continue
		} else if (len(text) > 1 || i > 0) && isUnit(text, dimensions...) {
			found = true
		} else if text != "" && (i > 0 || strings.ContainsFunc(text, unicode.IsDigit)) {
			return false
		}
	}
	return found
}

// RepeatsHeader reports a header that comes again, as it does where exports were joined or paged.
func (f *File) RepeatsHeader(r *Row) bool {
	for i, cell := range r.Cells {
		if i >= len(f.Headers) || !strings.HasPrefix(Fold(string(f.Headers[i])), Fold(cell.Text)) || (cell.Text == "") != (f.Headers[i] == "") {
			return false
		}
	}
	return len(r.Cells) == len(f.Headers) && Fold(r.Cells[0].Text) == Fold(string(f.Headers[0]))
}

// Overflows returns an error for a row of text with more cells than the header, whose values have probably shifted.
func (f *File) Overflows(r *Row) error {
	if f.delimiter == 0 || len(r.Cells) <= len(f.Headers) {
		return nil
	}
	return f.Errorf(r.Line, "it has %d cells and the header %d; put quotes around a value that holds %q", len(r.Cells), len(f.Headers), f.delimiter)
}

var totals = regexp.MustCompile(`(?i)^(grand |sub-?)?(totals?|sums?|summe|gesamt(summe)?|averages?|mean|totale?|somme|totaal)(:| \(.*| of .*| for .*| all .*)?$`)

// IsTotal reports whether the text labels a row of totals.
func IsTotal(text string) bool { return text != "" && text[0] > '9' && totals.MatchString(text) }

var subtotals = regexp.MustCompile(`(?i)^sub-?total\b| (sub-?)?total$`)

// IsSubtotal reports the label of a spreadsheet's subtotal, such as "North Total".
func IsSubtotal(text string) bool {
	return strings.Contains(strings.ToLower(text), "total") && subtotals.MatchString(text)
}
