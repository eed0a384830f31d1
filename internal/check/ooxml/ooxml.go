// Package ooxml checks a workbook against those rules of ECMA-376 that excelize is known to break. It reads the XML
// itself, since a library would forgive what another program does not.
package ooxml

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/dimension/dimension/internal/check"
)

type node struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []*node    `xml:",any"`
	Text       string     `xml:",chardata"`
}

func (n *node) attribute(name string) string {
	for _, a := range n.Attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// all finds the descendants with any of the names.
func (n *node) all(names ...string) (found []*node) {
	for _, child := range n.Children {
		if slices.Contains(names, child.XMLName.Local) {
			found = append(found, child)
		}
		found = append(found, child.all(names...)...)
	}
	return found
}

type checker struct {
	parts   map[string]*node
	numbers map[string]map[string]float64 // by sheet and cell
	part    string
	faults  []string
}

// Faults lists what is wrong with a workbook. It panics if that is not even zipped XML.
func Faults(workbook []byte) []string {
	archive := check.Must(zip.NewReader(bytes.NewReader(workbook), int64(len(workbook))))
	c := checker{parts: map[string]*node{}, numbers: map[string]map[string]float64{}}
	for _, file := range archive.File {
		c.parts[file.Name] = new(node)
		check.Must(0, xml.Unmarshal(check.Must(fs.ReadFile(archive, file.Name)), c.parts[file.Name]))
	}
	targets := map[string]string{} // by the file of relationships and the ID
	for c.part = range c.parts {
		for _, link := range c.parts[c.part].all("Relationship") {
			targets[c.part+link.attribute("Id")] = c.target(link)
		}
	}
	for _, sheet := range c.parts["xl/workbook.xml"].all("sheet") {
		c.part = targets["xl/_rels/workbook.xml.rels"+sheet.attribute("id")]
		c.numbers[sheet.attribute("name")] = c.checkSheet(c.parts[c.part])
	}
	for c.part = range c.parts {
		if chart := c.parts[c.part]; chart.XMLName.Local == "chartSpace" {
			c.checkChart(chart)
		}
	}
	slices.Sort(c.faults)
	return slices.Compact(c.faults)
}

func (c *checker) fault(format string, values ...any) {
	c.faults = append(c.faults, c.part+": "+fmt.Sprintf(format, values...))
}

func (c *checker) target(link *node) string {
	target, absolute := strings.CutPrefix(link.attribute("Target"), "/")
	if !absolute {
		target = path.Join(path.Dir(path.Dir(c.part)), target)
	}
	if c.parts[target] == nil {
		c.fault("%s is missing", target)
	}
	return target
}

func coordinates(cell string) (column, row int) {
	column, row, err := excelize.CellNameToCoordinates(cell)
	check.Must(0, err)
	return column, row
}

func corners(area string) (first, last string) {
	cells := strings.Split(strings.ReplaceAll(area, "$", ""), ":")
	return cells[0], cells[len(cells)-1]
}

// checkSheet wants the stated size to be that of the cells, and returns the numbers in them.
func (c *checker) checkSheet(sheet *node) map[string]float64 {
	numbers, columns, rows := map[string]float64{}, 1, 1
	for _, cell := range sheet.all("c") {
		column, row := coordinates(cell.attribute("r"))
		columns, rows = max(columns, column), max(rows, row)
		values, kind := cell.all("v"), cell.attribute("t")
		if len(values) > 0 && (kind == "" || kind == "n") {
			numbers[cell.attribute("r")] = check.Must(strconv.ParseFloat(values[0].Text, 64))
		} else if len(cell.all("f")) > 0 {
			c.fault("the formula in %s has no value", cell.attribute("r"))
		}
	}
	_, stated := corners(sheet.all("dimension")[0].attribute("ref"))
	if last := check.Must(excelize.CoordinatesToCellName(columns, rows)); stated != last {
		c.fault("the dimension ends at %s, and the cells at %s", stated, last)
	}
	return numbers
}

// sequences are the children that the schema allows, in their order.
var sequences = map[string]string{
	"valAx": "axId scaling delete axPos majorGridlines minorGridlines title numFmt majorTickMark minorTickMark " +
		"tickLblPos spPr txPr crossAx crosses crossesAt crossBetween majorUnit minorUnit dispUnits",
	"scaling": "logBase orientation max min",
	"ser":     "idx order tx spPr marker invertIfNegative dPt dLbls trendline errBars cat val xVal yVal smooth shape",
}

func (c *checker) checkChart(chart *node) {
	for name, sequence := range sequences {
		for _, element := range chart.all(name) {
			c.checkOrder(element, strings.Fields(sequence))
		}
	}
	for _, source := range chart.all("xVal", "yVal", "val") {
		if len(source.all("numRef")) == 0 {
			c.fault("%s is not a numRef", source.XMLName.Local)
			continue
		}
		c.checkCache(source)
	}
}

func (c *checker) checkOrder(element *node, allowed []string) {
	for _, child := range element.Children {
		i := slices.Index(allowed, child.XMLName.Local)
		if i < 0 {
			c.fault("%s is out of place in %s", child.XMLName.Local, element.XMLName.Local)
			return
		}
		allowed = allowed[i:]
	}
}

// checkCache wants a series to repeat the numbers of the column of cells that it draws.
func (c *checker) checkCache(source *node) {
	reference := source.all("f")[0].Text
	sheet, area, _ := strings.Cut(reference, "!")
	first, last := corners(area)
	column, top := coordinates(first)
	_, bottom := coordinates(last)
	count := source.all("ptCount")
	if len(count) == 0 || count[0].attribute("val") != strconv.Itoa(bottom-top+1) {
		c.fault("the cache does not count the cells of %s", reference)
	}
	cached := map[string]float64{}
	for _, point := range source.all("pt") {
		cached[point.attribute("idx")] = check.Must(strconv.ParseFloat(point.all("v")[0].Text, 64))
	}
	for row := top; row <= bottom; row++ {
		want, inCell := c.numbers[strings.Trim(sheet, "'")][check.Must(excelize.CoordinatesToCellName(column, row))]
		got, inCache := cached[strconv.Itoa(row-top)]
		if inCell != inCache || math.Abs(got-want) > 1e-12*math.Abs(want) {
			c.fault("the cache differs from %s", reference)
		}
	}
}
