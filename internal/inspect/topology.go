package inspect

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/topology"
	"github.com/dimension/dimension/internal/units"
)

// isTopology reports a router's output or a graph file. What cannot be read is left to a later reader, which says why.
func isTopology(path string) bool {
	file, err := openPlain(path)
	if err != nil {
		return false
	}
	defer file.Close()
	content, err := table.Unpack(file, path)
	return err == nil && topology.Recognises(content)
}

func (in *inspection) readTopology(options topology.Options) (*topology.Network, error) {
	var contents []*table.Content
	for _, path := range in.paths {
		file, err := openPlain(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		content, err := table.Unpack(stoppableFile{file, in.ctx}, path)
		if err != nil {
			return nil, err
		}
		contents = append(contents, content)
	}
	return topology.Read(contents, options)
}

// topology inspects the files of one, and the tables and exports that come beside it.
func (in *inspection) topology(others []string) (*Report, error) {
	beside, err := in.only(others...).sortBeside()
	if err != nil {
		return nil, err
	}
	n, err := in.readTopology(topology.Options{})
	unit := ""
	if err == nil && n.NeedsUnit && in.Unit != "" && beside.exports == nil {
		unit = in.Unit
		n, err = in.readTopology(topology.Options{Unit: unit})
	}
	if err != nil {
		return nil, err
	}
	r := &Report{name: strings.Join(slices.Concat(in.paths, others), ", "), Topology: n, rowNames: []string{}}
	r.describeTopology(n)
	r.Draft = Draft{Target: true, kind: networkKind, name: in.stem(), settings: in.topologySettings(n, unit)}
	if err := in.addTables(r, beside); err != nil {
		return nil, err
	}
	r.offerCapacity(n, in.Capacity)
	r.add(setting{key: keys.Failures, value: quoteAll([]string{"links", "nodes"})})
	switch {
	case beside.demands != "":
		r.add(setting{key: demandsKey, value: quotePath(beside.demands)})
	case beside.exports != nil:
		return r, in.only(beside.exports...).addPorts(r, n)
	case len(n.Demands) == 0 && !r.hasLoads:
		r.add(equalDemands(in.equalShare(n))...)
	case n.DemandsOneWay():
		r.add(setting{
			key: keys.MirrorDemands, value: "true", optional: true, remark: "each pair is listed once; keep this if as much goes back",
			otherwise: "that nothing goes back, though each pair's demand is listed in one direction only",
		})
	}
	return r, nil
}

func (r *Report) add(settings ...setting) { r.Draft.settings = append(r.Draft.settings, settings...) }

func quotePath(path string) string { return quote(filepath.ToSlash(path)) }

func (in *inspection) topologySettings(n *topology.Network, unit string) []setting {
	var paths []string
	for _, path := range in.paths {
		paths = append(paths, filepath.ToSlash(path))
	}
	settings := []setting{{key: keys.TopologyFile, value: quoteAll(paths)}}
	if unit != "" {
		settings = append(settings, setting{key: keys.TopologyUnit, value: quote(unit)})
	}
	if n.NeedsUnit {
		s := setting{key: keys.TopologyUnit, open: true, remark: noUnit}
		for _, unit := range []string{"kbit/s", "Mbit/s", "Gbit/s"} {
			s.choices = append(s.choices, choice{value: quote(unit)})
		}
		settings = append(settings, s)
	}
	if n.MayBeDirected && n.ListsBothWays() {
		settings = append(settings, setting{key: keys.Directed, value: "true", remark: "each link is listed once for each direction"})
	}
	return settings
}

func (r *Report) offerCapacity(n *topology.Network, given float64) {
	if r.hasCapacity && given == 0 || !slices.ContainsFunc(n.Links, func(l topology.Link) bool { return l.Capacity == 0 }) {
		return
	}
	s := setting{
		key: keys.Capacity, value: `"10 Gbit/s"`, optional: true,
		remark: "for verdicts on the links with no speed; if they differ, name a table of from, to and capacity in links",
	}
	if given > 0 {
		s = setting{key: keys.Capacity, value: quote(units.FormatDigits(given, units.Rate, 12))}
	}
	r.add(s)
}

// usualShare is the demand between two nodes, where no capacity suggests another.
const usualShare = 10e6

func equalDemands(each float64) []setting {
	return []setting{
		{key: keys.DemandsEach, value: quote(units.Format(each, units.Rate)), remark: "MADE UP, for a first look; put one of the next two in its place"},
		{key: demandsKey, value: `"demands.csv"`, optional: true, remark: "a table of from, to and traffic"},
		{key: keys.MeasuredFile, value: `"loads.csv"`, optional: true, remark: "an export of the links' loads; inspect both files together"},
	}
}

// equalShare is a round demand between every two nodes that leaves each link at least half empty. Whatever the
// metrics, no node both sends and receives over one direction of a link, so that carries a quarter of the pairs at most.
func (in *inspection) equalShare(n *topology.Network) float64 {
	least := math.Inf(1)
	for _, l := range n.Links {
		least = min(least, cmp.Or(l.Capacity, in.Capacity, least))
	}
	if math.IsInf(least, 1) || n.NeedsUnit {
		return usualShare
	}
	return units.Round(least/2/float64(len(n.Nodes)*len(n.Nodes)/4), 1, units.Down)
}

// describeTopology says what it holds and what it lacks.
func (r *Report) describeTopology(n *topology.Network) {
	placed, uneven := 0, 0
	for _, node := range n.Nodes {
		if node.Placed {
			placed++
		}
	}
	var metrics, speeds, delays []float64
	r.series = [][]string{{"link", "metric", "back", "speed"}}
	for i, l := range n.Links {
		metrics, speeds, delays = append(metrics, l.Metric, l.MetricBack), append(speeds, l.Capacity), append(delays, l.Delay)
		if l.Metric != l.MetricBack {
			uneven++
		}
		if i < phrase.MostListed {
			r.series = append(r.series, []string{l.Name, metric(l.Metric), metric(l.MetricBack), cmp.Or(phrase.If(l.Capacity > 0, rateIn(n)(l.Capacity)), "-")})
		}
	}
	if more := len(n.Links) - phrase.MostListed; more > 0 {
		r.series = append(r.series, []string{fmt.Sprint("and ", more, " more")})
	}
	r.find("format", "%s", n.Format)
	r.find("nodes", "%d, with places for %s", len(n.Nodes), partOf(placed, len(n.Nodes)))
	r.find("links", "%d", len(n.Links))
	r.find("metrics", "%s%s", spread(metrics, metric, "none, so traffic takes the fewest hops"),
		phrase.If(uneven > 0, "; they differ by direction on "+phrase.Counted(uneven, "link")))
	r.find("speeds", "%s", spread(speeds, rateIn(n), "none"))
	r.find("delays", "%s", spread(delays, func(x float64) string { return units.Format(x, units.Time) },
		"none"+phrase.If(placed > 1, ", so they follow from the places")))
	total := 0.0
	for _, d := range n.Demands {
		total += d.Traffic
	}
	r.find("demands", "%s", cmp.Or(phrase.If(total > 0, fmt.Sprintf("%d, of %s in all", len(n.Demands), rateIn(n)(total))), "none"))
	r.doubts = slices.Concat(n.Doubts, n.Warnings, n.Facts)
}

func metric(x float64) string { return strconv.FormatFloat(cmp.Or(x, 1), 'f', -1, 64) }

func rateIn(n *topology.Network) func(float64) string {
	if n.NeedsUnit {
		return func(x float64) string { return units.Digits(x, 6) + " (no unit)" }
	}
	return func(x float64) string { return units.Format(x, units.Rate) }
}

func partOf(part, whole int) string {
	switch part {
	case 0:
		return "none"
	case whole:
		return "all"
	}
	return fmt.Sprint(part)
}

// spread words the range of the figures that are known, which are those above zero.
func spread(figures []float64, format func(float64) string, none string) string {
	known := slices.DeleteFunc(slices.Clone(figures), func(x float64) bool { return x == 0 })
	if len(known) == 0 {
		return none
	}
	text := "all " + format(known[0])
	if least, most := slices.Min(known), slices.Max(known); least < most {
		text = "from " + format(least) + " to " + format(most)
	}
	return text + phrase.If(len(known) < len(figures), fmt.Sprintf("; %d of %d are missing", len(figures)-len(known), len(figures)))
}
