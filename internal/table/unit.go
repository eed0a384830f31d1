package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/distinct"
	"github.com/dimension/dimension/internal/units"
)

// A scale is a unit that has been looked up.
type scale struct {
	written   string // in the cell
	factor    float64
	dimension units.Dimension
}

// isShortFor reports a size that is the rate without its "per second", as Mb is of Mb/s. A format means what it says.
func (c *Column) isShortFor(size, rate scale) bool {
	alike := size.dimension == units.Size && rate.dimension == units.Rate && size.factor == rate.factor
	return alike && c.defined.Source == ""
}

func (s scale) equals(other scale) bool {
	return s.factor == other.factor && s.dimension == other.dimension
}

// mibUnits are those of RFC 2863.
var mibUnits = map[string]string{"ifspeed": "bit/s", "ifhighspeed": "Mbit/s"}

// statedUnit returns the unit that the format or the header gives a column. It is sure unless it is only a word of
// the header, which can look like a unit by chance.
func (f *File) statedUnit(column int, of ...units.Dimension) (unit string, sure bool) {
	header := f.Headers[column]
	if unit := cmp.Or(f.defined[column].Unit, header.bracketed()); unit != "" {
		return unit, true
	}
	if unit := mibUnits[Fold(string(header))]; unit != "" && slices.Contains(of, units.Rate) {
		return unit, false
	}
	name, last := header.trailing(of...)
	among := ""
	if f.Monitored {
		among = header.amongWords(of...)
	}
	if among != "" && (len(last) < 2 || isUnit(last, units.Size) && isUnit(among, units.Rate)) {
		return among, false
	}
	if len(last) > 1 || len(of) == 1 && name != "" || last == "%" {
		return last, false
	}
	return "", false
}

// settleUnit decides the unit of the column's bare numbers, between the file and the key.
func (c *Column) settleUnit() {
	header := c.Header()
	stated, sure := c.file.statedUnit(c.Index, c.Dimensions...)
	given, _ := c.scaleOf(c.Unit)
	own, err := c.scaleOf(stated)
	strange := header.strangeUnit(stated)
	counted := c.Dimensions[0] == units.Count || c.Dimensions[0] == units.Number
	switch {
	case c.rawColumn >= 0:
		if c.Unit != "" && !given.equals(c.raw) {
			c.clash("the unit that its cells show")
		}
	case strange != "" && !counted && c.defined.Unit == "":
		c.unit = c.Unit
		if c.Unit == "" {
			c.strange = strange
		}
	case stated == "", err != nil && c.Unit != "":
		c.unit = cmp.Or(c.Unit, c.Usual)
	case err != nil:
		c.unitErr = err
	case c.Unit == "":
		c.unit = stated
	case own.equals(given), c.isShortFor(own, given),
		c.Unit == "fraction" && own.dimension == units.Share: // a "%" column may hold either
		c.unit = c.Unit
	case sure, c.file.Monitored && own.dimension == units.Rate && len(stated) > 2:
		c.unit = stated
		c.clash(stated)
	case c.file.Monitored && own.dimension == units.Size && len(stated) > 2 && header.CounterBits() == 0:
		// A graph's legend often keeps the name of the counter that its rates came from, so neither side is safe.
		c.dispute = c.unclear("the header says %s, and %s = %q; remove the key if the header is right, or else rename the column",
			stated, c.UnitKey, c.Unit)
	default:
		c.unit = c.Unit
	}
}

// clash records that the file's unit was used, and the key's was not.
func (c *Column) clash(stated string) {
	if !c.file.Monitored {
		c.Warnings = distinct.Append(c.Warnings, fmt.Sprintf("column %q gives its own unit, so %s = %q is not used", c.Header(), c.UnitKey, c.Unit))
		return
	}
	says := fmt.Sprintf("column %q is in %s", c.Header(), stated)
	if c.defined.Source != "" {
		says = fmt.Sprintf("%s gives column %q in %s", c.defined.Source, c.Header(), stated)
	}
	if len(c.Clashes) == 0 {
		c.Clashes = distinct.Append(c.Clashes, fmt.Sprintf("%s, so %s = %q is not used", says, c.UnitKey, c.Unit))
	}
}

// decimalBytes matches the multiples of a byte that some tools count by 1024.
var decimalBytes = regexp.MustCompile(`^([kKMGTP])(B|Bytes?)(/s)?$`)

func (c *Column) scaleOf(unit string) (scale, error) {
	if c.defined.Binary {
		unit = decimalBytes.ReplaceAllString(unit, "${1}i$2$3")
	}
	var firstErr error
	for _, d := range c.Dimensions {
		factor, err := units.Factor(unit, d)
		if err == nil {
			return scale{factor: factor, dimension: d}, nil
		}
		if firstErr == nil || errors.Is(err, units.ErrBitsOrBytes) {
			firstErr = err
		}
	}
	return scale{}, firstErr
}

// shortScale is how Grafana abbreviates a number that has no unit.
var shortScale = map[string]float64{"K": 1e3, "Mil": 1e6, "Bil": 1e9, "Tri": 1e12, "Quadr": 1e15}

// scaleFor looks up the unit that a cell writes, which may be none.
func (c *Column) scaleFor(unit string, cell Cell) (s scale, err error) {
	if known, found := c.scales[unit]; found {
		return known, nil
	}
	meant := c.unit
	switch joined, joinErr := c.scaleOf(unit + c.unit); {
	case unit == "":
		s, err = c.bareScale(cell)
	case shortScale[unit] > 0 && (c.file.Monitored || unit != "K"):
		s, err = c.bareScale(cell)
		s.factor *= shortScale[unit]
	case len(unit) == 1 && joinErr == nil && strings.Contains("kKMGT", unit): // "1.2 M" in a column of B/s
		s, c.readBare = joined, true
	default:
		meant = unit
		s, err = c.writtenScale(unit)
	}
	if err == nil && s.dimension == units.Size && c.Dimensions[0] == units.Rate {
		s, err = c.volumeOrRate(s, meant)
	}
	if err == nil {
		s.written = strings.Clone(unit)
		c.scales[s.written] = s
	}
	return s, err
}

// fractionsOfRates are the units that Grafana gives an idle link.
var fractionsOfRates = map[string]float64{
	"mb/s": 1e-3, "µb/s": 1e-6, "nb/s": 1e-9, "mB/s": 8e-3, "µB/s": 8e-6, "nB/s": 8e-9,
}

// writtenScale looks up a unit that a cell spells out.
func (c *Column) writtenScale(unit string) (scale, error) {
	if factor := fractionsOfRates[unit]; factor > 0 && c.file.Monitored && slices.Contains(c.Dimensions, units.Rate) {
		minded, err := c.file.mindsCase()
		if minded || err != nil {
			return scale{factor: factor, dimension: units.Rate}, err
		}
	}
	s, err := c.scaleOf(unit)
	if errors.Is(err, units.ErrBitsOrBytes) {
		return s, c.unclear(`%v; write "bit" or "byte" in the cells`, err)
	}
	given, _ := c.scaleOf(c.Unit)
	if err != nil || unit == "fraction" {
		return s, err
	}
	if own, _ := c.file.statedUnit(c.Index, c.Dimensions...); c.unitColumn >= 0 && own != "" {
		if stated, err := c.scaleOf(own); err == nil && !stated.equals(s) && !c.isShortFor(stated, s) {
			return s, c.unclear("the header says %s, and a row %s; take the unit out of the header, or remove column %q",
				own, unit, c.file.Headers[c.unitColumn])
		}
	}
	// Beside bare numbers the key has a use, and a cell may well have another prefix.
	same := s.equals(given) || c.isShortFor(s, given)
	if c.Unit != "" && !same && (!c.hasBareNumbers() || c.file.Monitored && !c.agree(s, given)) {
		c.clash(unit)
	}
	return s, nil
}

func (c *Column) hasBareNumbers() bool {
	return slices.ContainsFunc(c.file.Head, func(r Row) bool {
		cell := r.At(c.Index)
		_, unit := cell.split()
		return cell.Numeric() && cell.Text != "0" && (unit == "" || shortScale[unit] > 0) && r.At(c.unitColumn).Text == ""
	})
}

// agree reports a cell's unit that is the key's but for its prefix, which changes from cell to cell.
func (c *Column) agree(cell, key scale) bool {
	inBytes := func(s scale) bool {
		for _, prefix := range []float64{1, 1e3, 1e6, 1e9, 1e12, 1e15, 1 << 10, 1 << 20, 1 << 30, 1 << 40} {
			if s.factor == 8*prefix {
				return true
			}
		}
		return false
	}
	return c.isShortFor(cell, key) || cell.dimension == key.dimension && inBytes(cell) == inBytes(key)
}

// mindsCase reports a file whose rates show that an m is milli: it has others, and writes them as the SI does.
func (f *File) mindsCase() (minded bool, err error) {
	for row, err := range f.Rows() {
		if err != nil {
			return false, err
		}
		for _, cell := range row.Cells {
			if !strings.HasSuffix(cell.Text, "/s") {
				continue
			}
			switch _, unit := cell.split(); unit {
			case "Mb/s", "Gb/s", "MB/s", "GB/s":
				return true, nil
			case "gb/s": // all in lower case
				return false, nil
			case "b/s", "kb/s", "B/s", "kB/s", "µb/s", "µB/s":
				minded = true
			}
		}
	}
	return minded, nil
}

var (
	volumeWords = regexp.MustCompile(`(?i)vol|total|sum|transfer|usage|payload|interval|period`)
	rateWords   = regexp.MustCompile(`(?i)rate|speed|bandwidth|throughput|derivative`)
)

// ErrVolumeOrRate is the doubt about a size that may be short for a rate. Its first choice is the rate.
var ErrVolumeOrRate = errors.New("it is a volume or a rate")

// volumeOrRate settles a size in a column of traffic, since people write Mb for Mb/s.
func (c *Column) volumeOrRate(s scale, unit string) (scale, error) {
	given, _ := c.scaleOf(c.Unit)
	header := string(c.Header())
	if s.factor == 8 && len(unit) > 3 { // however the header spells bytes
		unit = "B"
	}
	fix := fmt.Sprintf("set %s = %q for a volume per step, or %q for a rate", c.UnitKey, unit, unit+"/s")
	switch inBits := strings.Contains(strings.ToLower(unit), "bit"); {
	case c.isShortFor(s, given):
		return given, nil
	case given.dimension == units.Size || c.defined.Source != "":
	case volumeWords.MatchString(header) && !c.file.Queried:
	case !inBits && strings.HasSuffix(unit, "b") || rateWords.MatchString(header) || c.file.Queried:
		doubt := c.unclear("the file names a size, but the column may hold rates; %s", fix)
		doubt.Choices, doubt.kind = []string{unit + "/s", unit}, ErrVolumeOrRate
		return s, doubt
	case inBits && len(c.Warnings) == 0:
		c.Warnings = append(c.Warnings, fmt.Sprintf("column %q is in %s, and so is taken as a volume; %s", header, unit, fix))
	}
	return s, nil
}

// unitFix says how to give a unit. For samples it names none, as one that is copied would be taken on trust.
func (c *Column) unitFix() string {
	if c.file.Monitored && c.Dimensions[0] != units.Share {
		return "put it in the header, in brackets, or set " + c.UnitKey
	}
	example := c.Dimensions[0].ExampleUnit()
	name := trim(brackets.ReplaceAllString(string(c.Header()), ""))
	return fmt.Sprintf("put it in the header, as in %q, or set %s = %q", name+" ("+example+")", c.UnitKey, example)
}

func (c *Column) bareScale(cell Cell) (scale, error) {
	usual := c.Dimensions[0]
	c.readBare = true
	switch {
	case usual == units.Count || usual == units.Number:
		if c.unitErr != nil && !errors.Is(c.unitErr, units.ErrBitsOrBytes) {
			return scale{}, c.unclear("%v; rename the column", c.unitErr)
		}
		return scale{factor: 1, dimension: usual}, nil
	case c.dispute != nil:
		return scale{}, c.dispute
	case c.strange != "":
		return scale{}, c.unclear("%q is not a known unit of %s; convert the numbers to one, such as %q, and name it in the header or in %s",
			c.strange, usual.Noun(), usual.ExampleUnit(), c.UnitKey)
	case c.unitErr != nil:
		return scale{}, c.unclear("%v; give the right unit: %s", c.unitErr, c.unitFix())
	}
	s, _ := c.scaleOf(c.unit)
	if c.unit != "" && (s.dimension != units.Share || c.Unit != "") {
		return c.scaleOf(c.unit)
	}
	seen, err := c.survey()
	switch {
	case err != nil:
		return scale{}, err
	case c.unit != "" && s.factor < 1 && seen.largest <= 1 && seen.fractions > 0:
		return scale{}, c.unclear(`the header says %%, but no value is above 1, so they could be fractions; set %s = "%%" or "fraction"`, c.UnitKey)
	case c.unit != "":
		return s, nil
	case seen.withUnit > 0 && seen.largest == 0: // nothing is nothing in any unit
		return scale{factor: 1, dimension: usual}, nil
	case seen.withUnit > 0 && (usual != units.Share || seen.largest >= 1):
		return scale{}, fmt.Errorf("%s %w", cell.Text, units.ErrNoUnit)
	case usual == units.Share && seen.largest <= 1:
		return scale{factor: 1, dimension: usual}, nil
	}
	missing := c.unclear("the numbers have no unit; %s", c.unitFix())
	missing.kind = units.ErrNoUnit
	return scale{}, missing
}
