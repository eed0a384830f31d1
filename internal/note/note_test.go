package note

import (
	"testing"

	"github.com/dimension/dimension/internal/units"
)

func TestANoteBecomesWordsLast(t *testing.T) {
	kind := Declare("full", Warning, "{link} carries {traffic}, {load} of its capacity")
	n := kind.With(Text("a {b}"), Quantity(8.126e9, units.Rate), Rough(0.8126, units.Share))
	if got := n.String(); got != "a {b} carries 8.13 Gbit/s, 81% of its capacity" {
		t.Errorf("got %q", got)
	}
	if field, found := n.Field("traffic"); !found || field.Value != 8.126e9 {
		t.Errorf("the traffic is %v", field)
	}
}

func TestInputNotesOfOneFormatAreOfOneKind(t *testing.T) {
	one, two, other := Inputf("%d gaps", 1), Inputf("%d gaps", 2), Inputf("%d resets", 1)
	if one.Kind != two.Kind || one.Kind == other.Kind || one.Equal(two) || two.String() != "2 gaps" {
		t.Errorf("got %v, %v and %v", one, two, other)
	}
}
