package reports

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports/internal/teststudy"
)

func webPageOf(t *testing.T, study *planner.Study) string {
	var out strings.Builder
	check.Must(0, Write(t.Context(), study, planner.Options{}, NewWebPage(&out, study, planner.Options{})))
	return out.String()
}

func TestElementsOfOneNameHaveAddressesOfTheirOwn(t *testing.T) {
	text := webPageOf(t, studyOf(link("a", 1e9, 1e8, 1e6), link("a #2", 1e9, 2e8, 1e6), link("a", 1e9, 3e8, 1e6)))
	for _, id := range []string{"element/a", "element/a%20%232", "element/a%20%233"} {
		if count := strings.Count(text, `id="`+id+`"`); count != 1 {
			t.Errorf("%d pages are at %s", count, id)
		}
	}
}

func TestOnlyTheWorstNetworksHaveMaps(t *testing.T) {
	study := studyOf()
	for i := range 22 {
		one := teststudy.RingWithSpur(t)
		one.Networks[0].Name = fmt.Sprint("ring ", i)
		study.Elements, study.Networks = append(study.Elements, one.Elements...), append(study.Networks, one.Networks...)
	}
	text := webPageOf(t, study)
	maps, told := strings.Count(text, `class="card map"`), strings.Count(text, "Only the worst 20 networks")
	if maps != 20 || told != 2 {
		t.Errorf("%d have maps, and %d say that they do not", maps, told)
	}
}
