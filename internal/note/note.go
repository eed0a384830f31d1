// Package note holds remarks on a result as values. A note has a kind and fields, and becomes words last, so that
// reports can group and rank notes without reading their prose.
package note

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/dimension/dimension/internal/units"
)

// Gravity says how much a note should worry a reader. Later ones are graver.
type Gravity int

// The gravities.
const (
	Remark  Gravity = iota // explains a figure, which stands
	Caution                // the figures may be off
	Warning                // taken at their word, the figures lead to buying too little or too late
)

func (g Gravity) String() string { return [...]string{"remark", "caution", "warning"}[g] }

// A Kind is all the notes that differ only in their fields. Kinds are compared by address.
type Kind struct {
	Name    string
	Gravity Gravity

	fields []string // their names
	words  []string // those before each field, and those after the last
}

// Declare makes a kind. Its words name each field in braces, as in "the load is {load}".
func Declare(name string, gravity Gravity, words string) *Kind {
	k := &Kind{Name: name, Gravity: gravity}
	for {
		before, rest, found := strings.Cut(words, "{")
		k.words = append(k.words, before)
		if !found {
			return k
		}
		var field string
		field, words, _ = strings.Cut(rest, "}")
		k.fields = append(k.fields, field)
	}
}

// With makes a note, from a value for each field in the order of the kind's words.
func (k *Kind) With(fields ...Field) Note {
	if len(fields) != len(k.fields) {
		panic(fmt.Sprintf("note %s has %d fields, and got %d", k.Name, len(k.fields), len(fields)))
	}
	return Note{k, fields}
}

// A Note is one thing that a reader should know before relying on the figures.
type Note struct {
	*Kind
	Fields []Field
}

func (n Note) String() string {
	if len(n.Fields) == 0 {
		return n.words[0]
	}
	var text strings.Builder
	for i, field := range n.Fields {
		text.WriteString(n.words[i])
		text.WriteString(field.String())
	}
	return text.String() + n.words[len(n.Fields)]
}

// Field returns the field of that name.
func (n Note) Field(name string) (Field, bool) {
	if i := slices.Index(n.fields, name); i >= 0 {
		return n.Fields[i], true
	}
	return Field{}, false
}

// Equal reports whether two notes are of one kind, with the same fields.
func (n Note) Equal(other Note) bool {
	return n.Kind == other.Kind && slices.Equal(n.Fields, other.Fields)
}

// Words gives each note's words.
func Words(notes []Note) (words []string) {
	for _, n := range notes {
		words = append(words, n.String())
	}
	return words
}

// A Field is a quantity or some text.
type Field struct {
	Value float64
	Unit  string
	Text  string

	digits int // 0 for text
}

// Quantity is a figure in its base unit.
func Quantity(value float64, unit units.Dimension) Field {
	return Field{Value: value, Unit: string(unit), digits: 3}
}

// Rough is a quantity that is shown to two digits.
func Rough(value float64, unit units.Dimension) Field {
	return Field{Value: value, Unit: string(unit), digits: 2}
}

// Count is a whole number.
func Count(n int) Field { return Quantity(float64(n), units.Count) }

// Text is a name, or words.
func Text(text string) Field { return Field{Text: text} }

// Date is a day.
func Date(day time.Time) Field { return Text(day.Format(time.DateOnly)) }

func (f Field) String() string {
	if f.digits == 0 {
		return f.Text
	}
	return units.FormatDigits(f.Value, units.Dimension(f.Unit), f.digits)
}

// inputKinds holds the kind of each format that Inputf has been given.
var inputKinds sync.Map

// Inputf makes a caution about the input, as fmt.Sprintf would word it. The format must be a constant: notes of one
// format are of one kind.
func Inputf(format string, args ...any) Note {
	kind, found := inputKinds.Load(format)
	if !found {
		kind, _ = inputKinds.LoadOrStore(format, Declare("input", Caution, "{text}"))
	}
	return kind.(*Kind).With(Text(fmt.Sprintf(format, args...)))
}

// Plain makes notes of cautions that are words already. They are all of the kind Untyped.
func Plain(texts ...string) (notes []Note) {
	for _, text := range texts {
		notes = append(notes, Untyped.With(Text(text)))
	}
	return notes
}

// Untyped is the kind of a note that came as words alone. Two such notes are alike only if they are Equal.
var Untyped = Declare("input", Caution, "{text}")
