package keyset

import (
	"errors"
	"fmt"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/topology"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// Topology names the files of a network as its operator holds it.
type Topology struct {
	Files []string
	topology.Options
}

var topologyKeys = []TextKey{
	{
		Name: keys.TopologyFile,
		Meaning: "A router's IS-IS or OSPF database, or a GraphML, GML, SNDlib or REPETITA file; or a list of them. " +
			"A table of links beside it adds columns.",
		Form: texts(func(d *Draft) *[]string { return &d.Routing.Topology.Files }),
	},
	{
		Name: keys.TopologyUnit, Meaning: "The unit of the topology's capacities and demands, where it states none.",
		Form: unitOf(func(d *Draft) *string { return &d.Routing.Topology.Unit }, units.Rate),
	},
	{
		Name: keys.TopologyLevel, Meaning: "The level of IS-IS to read; 2 if the capture has both.",
		Form: into(func(d *Draft) *int { return &d.Routing.Topology.Level }, ofType("integer"), readLevel),
	},
	{
		Name: keys.TopologyInstance, Meaning: "The instance of IS-IS to read; the largest if the capture has several.",
		Form: into(func(d *Draft) *string { return &d.Routing.Topology.Instance }, nameOrNumber, parse.Value.AsText),
	},
	{
		Name: keys.TopologyArea, Meaning: "The one area of OSPF to read; all are routed as one without it.",
		Form: into(func(d *Draft) *string { return &d.Routing.Topology.Area }, nameOrNumber, parse.Value.AsText),
	},
}

var nameOrNumber = either(ofType("string"), ofType("integer"))

func readLevel(v parse.Value) (int, error) {
	level, err := v.AsNumber()
	if err != nil || level != 1 && level != 2 {
		return 0, errors.New("IS-IS has the levels 1 and 2; give one of them")
	}
	return int(level), nil
}

// positive reads a quantity above zero.
func positive(field func(*Draft) *float64, d units.Dimension) Form {
	const most = 1e16
	return into(field, quantitySchema(d), func(v parse.Value) (float64, error) {
		value, err := v.AsQuantity(d)
		if err == nil && !(0 < value && value < most) {
			err = fmt.Errorf("it must be above 0, and within belief; write it as in %s", d.Example())
		}
		return value, err
	})
}
