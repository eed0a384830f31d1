package formats

import (
	"github.com/dimension/dimension/internal/table"
)

// Ports recognises the ports table of LibreNMS or Observium in an inventory whose header is set. It defines the units,
// and returns the columns of capacity and traffic, with a note for results that use those rates. For any other table
// it returns nothing.
func Ports(f *table.File) (capacity string, traffic []string, note string) {
	for _, header := range []string{"ifInOctets_rate", "ifOutOctets_rate"} {
		if column := columnNamed(f, header); column >= 0 {
			f.Define(column, table.Definition{Unit: "B/s", Source: "LibreNMS"})
			traffic = append(traffic, header)
		}
	}
	if traffic == nil {
		return "", nil, ""
	}
	if column := columnNamed(f, "ifSpeed"); column >= 0 {
		f.Define(column, table.Definition{Unit: "bit/s", Source: "LibreNMS"})
		capacity = "ifSpeed"
	}
	return capacity, traffic, "the traffic is the rate at the last poll alone, which may be far from the busy hour's"
}
