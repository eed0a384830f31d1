package bind

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dimension/dimension/guarantees"
	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/scenarios/internal/files"
	"github.com/dimension/dimension/scenarios/internal/keyset"
	"github.com/dimension/dimension/scenarios/internal/layer"
)

// makeShapes gives the draft its distributions, with zero for their numeric parameters.
func (b *Binder) makeShapes(d *keyset.Draft, folder string, given layer.Layer) (faults []planner.Fault) {
	for i := range d.Shapes {
		s := &d.Shapes[i]
		shape, fault := b.makeShape(s, folder, d.Decimal, given)
		class := slices.IndexFunc(d.Classes, func(c guarantees.Class) bool { return s.Key == keyset.ClassSizes(c.Name) })
		switch {
		case fault != nil:
			faults = append(faults, *fault)
		case class >= 0:
			d.Classes[class].Sizes = shape
		case s.Key == keys.Sizes:
			d.Sizes = shape
		default:
			d.Arrivals = shape
		}
	}
	return faults
}

func (b *Binder) makeShape(s *keyset.Shape, folder string, decimal byte, given layer.Layer) (sizes.Distribution, *planner.Fault) {
	if fault := checkParts(s, given); fault != nil {
		return nil, fault
	}
	if !s.Family().FromFile {
		return s.Family().Make(s), nil
	}
	empirical, err := b.readDistribution(distributionFile{files.Locate(folder, s.File), s.Unit, s.Dimension(), decimal}, s.Key)
	if err != nil {
		return nil, &planner.Fault{Key: s.Key + "." + keyset.FilePart, Cause: err.Error()}
	}
	return empirical, nil
}

// checkParts reports a part that the shape's family has no use for, or one that it lacks.
func checkParts(s *keyset.Shape, given layer.Layer) *planner.Fault {
	family := s.Family()
	if family == nil {
		return &planner.Fault{Key: s.Key, Cause: "it has no kind", Fix: `add one, as in {kind = "lognormal", cv = 2}`}
	}
	for _, a := range given {
		if part, own := strings.CutPrefix(a.Key, s.Key+"."); own && !family.Takes(part) {
			return &planner.Fault{Key: a.Key, Cause: family.Name + " has no " + part, Fix: "remove it, or choose another kind"}
		}
	}
	for _, part := range family.Needs {
		if !given.Has(s.Key + "." + part) {
			fix := fmt.Sprintf("write {kind = %q, %s = ...}", family.Name, part)
			return &planner.Fault{Key: s.Key, Cause: family.Name + " needs " + part, Fix: fix}
		}
	}
	return nil
}
