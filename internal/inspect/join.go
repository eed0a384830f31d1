package inspect

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/series"
	"github.com/dimension/dimension/internal/series/formats"
	"github.com/dimension/dimension/internal/table"
)

// joined inspects an inventory or a topology together with the files that give its traffic. The report is nil if the
// files are all exports.
func (in *inspection) joined() (*Report, error) {
	var links *Report
	var exports, demands []string
	for _, path := range in.paths {
		r, isDemands, err := in.only(path).asInventory()
		switch {
		case err != nil:
			return nil, err
		case isDemands:
			demands = append(demands, path)
		case r == nil:
			exports = append(exports, path)
		case links != nil:
			return nil, fmt.Errorf("%s and %s each list links; inspect one at a time, with its own exports", links.name, path)
		default:
			links = r
		}
	}
	if links != nil && demands != nil {
		routed := in.only(links.name)
		routed.hasDemands = true
		var err error
		links, _, err = routed.asInventory()
		if err != nil {
			return nil, err
		}
	}
	switch {
	case links == nil:
		return nil, nil
	case demands == nil:
		return links, in.only(exports...).addSamples(links)
	case len(demands) > 1 || exports != nil || links.Draft.kind != networkKind:
		const oneSource = "%s holds demands between nodes; inspect it beside only a table of links with from and to"
		return nil, fmt.Errorf(oneSource, demands[0])
	}
	links.name += ", " + demands[0]
	links.giveTraffic(setting{key: demandsKey, value: quote(filepath.ToSlash(demands[0]))})
	return links, nil
}

func (in *inspection) only(paths ...string) *inspection {
	return &inspection{Options: in.Options, ctx: in.ctx, paths: paths, joining: true}
}

// asInventory reports on a file if it lists links. A file that cannot be made out is left to be read as an export,
// which says why.
func (in *inspection) asInventory() (r *Report, isDemands bool, err error) {
	err = in.with(in.paths[0], func(x *formats.Export) error {
		if x.Tool != "" || x.Headers == nil && !setHeader(x.File) {
			return nil
		}
		isDemands = isMatrix(x.File) || listsDemands(x.File)
		if isDemands {
			return nil
		}
		report := &Report{name: in.paths[0]}
		report.find("format", "%s", x.Format())
		report.findRoles(x.File)
		// A day's export can have one row for each link too, and then has a time.
		if isOne, err := in.links(report, x.File); err != nil || !isOne || hasTimes(x.File) && !report.hasCapacity {
			return err
		}
		r = report
		return nil
	})
	return r, isDemands, err
}

// giveTraffic puts the settings in place of what the inventory alone said of its traffic.
func (r *Report) giveTraffic(settings ...setting) {
	isAboutTraffic := func(s setting) bool {
		return s.key == demandsKey || s.key == keys.DemandsEach || s.key == keys.MeasuredFile || strings.HasSuffix(s.key, "."+keys.Traffic)
	}
	r.Draft.settings = append(slices.DeleteFunc(r.Draft.settings, isAboutTraffic), settings...)
	r.findings = slices.DeleteFunc(r.findings, func(f finding) bool { return f.topic == keys.Traffic })
}

// addSamples extends the report on an inventory by the exports that measure its rows.
func (in *inspection) addSamples(r *Report) error {
	err := in.with(in.paths[0], func(x *formats.Export) error {
		if x.Headers != nil || x.SetHeaderAboveData(hasFigures) {
			in.joinedBy = r.joinTo(x)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return in.takeSamples(r)
}

func (in *inspection) takeSamples(r *Report) error {
	in.rowNames = r.rowNames
	samples, err := in.alone()
	if err != nil {
		return err
	}
	r.find("export", "%s", samples.name)
	r.findings, r.series = append(r.findings, samples.findings...), samples.series
	r.doubts = append(r.doubts, samples.doubts...)
	isCapacity := func(s setting) bool { return s.key == keys.Capacity }
	r.giveTraffic(slices.DeleteFunc(samples.Draft.settings, isCapacity)...)
	return nil
}

// joinTo returns the columns of an export that name the rows. It names those by another column if only that is there.
func (r *Report) joinTo(x *formats.Export) (by []string) {
	by = namingColumns(x, r.rowNames)
	for i := 0; by == nil && i < len(r.otherNames); i++ {
		by = namingColumns(x, r.otherNames[i].names)
		if by != nil {
			r.rename(r.otherNames[i])
		}
	}
	if r.Draft.kind != networkKind || len(by) != 1 {
		return by
	}
	// The device says at which end a link was measured.
	for i, h := range x.Headers {
		if series.NamesDevice(string(h)) && string(h) != by[0] && x.Mostly(i, isWord) {
			return append(by, string(h))
		}
	}
	return by
}

func (r *Report) rename(to naming) {
	const key = "columns.name"
	r.rowNames = to.names
	settings := slices.DeleteFunc(r.Draft.settings, func(s setting) bool { return s.key == key })
	r.Draft.settings = slices.Insert(settings, 1, setting{key: key, value: quote(to.header), remark: "as the export names them"})
	for i, f := range r.findings {
		if f.topic == "rows" {
			r.findings[i].text = fmt.Sprintf("%d, an inventory named by %q", len(to.names), to.header)
		}
	}
}

// How much of an export is searched for the names of links.
const mostColumnsTried, mostRowsTried = 8, 200_000

// namingColumns finds the column of an export, or the two, whose text is the names of the most rows of an inventory.
func namingColumns(x *formats.Export, names []string) (headers []string) {
	var worded []int
	for i := range x.Headers {
		if len(worded) < mostColumnsTried && x.Mostly(i, isWord) && x.Roles()[i] == table.NoRole {
			worded = append(worded, i)
		}
	}
	var tries [][]int // single columns first, since of equals the first wins
	for i, first := range worded {
		tries = slices.Insert(tries, i, []int{first})
		for _, second := range worded {
			if second != first {
				tries = append(tries, []int{first, second})
			}
		}
	}
	isName := make(map[string]bool, len(names))
	for _, name := range names {
		isName[series.LooseName(name)] = true
	}
	type match struct {
		try  int
		name string
	}
	seen, matches, read := map[match]bool{}, make([]int, len(tries)), 0
	for row, err := range x.Rows() {
		read++
		if err != nil || read > mostRowsTried { // the survey reports a bad row
			break
		}
		for i, columns := range tries {
			m := match{i, nameIn(row, columns)}
			if !seen[m] && isName[series.LooseName(m.name)] {
				seen[m] = true
				matches[i]++
			}
		}
	}
	best := slices.Index(matches, slices.Max(append(matches, 1)))
	if best < 0 {
		return nil
	}
	for _, column := range tries[best] {
		headers = append(headers, cmp.Or(string(x.Headers[column]), fmt.Sprint("column ", column+1)))
	}
	return headers
}
