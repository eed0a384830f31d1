package xlsx

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dimension/dimension/reports/internal/page"
)

var (
	seriesElement    = regexp.MustCompile(`(?s)<ser>.*?</ser>`)
	seriesData       = regexp.MustCompile(`(?s)<(tx|cat|val|xVal|yVal)>.*?</(?:tx|cat|val|xVal|yVal)>`)
	valueAxis        = regexp.MustCompile(`(?s)<valAx>.*?</valAx>`)
	onlyOfCategories = regexp.MustCompile(`<(?:auto|lblAlgn|lblOffset|noMultiLvlLbl) [^>]*></\w+>`)
)

// emptyTitleStyle is what excelize ends each title with. It keeps LibreOffice from turning that of the Y axis.
const emptyTitleStyle = `<txPr><a:bodyPr anchorCtr="false" rot="0" spcFirstLastPara="false"></a:bodyPr>` +
	`<a:p></a:p></txPr></title>`

// mendChart corrects the XML that excelize writes, where no option does. Its scatter charts break ECMA-376, and its
// series lack the values that a viewer shows when it does not read the cells.
func mendChart(content string, c *page.Chart, xStep float64, sources []seriesSource) string {
	content = strings.ReplaceAll(content, emptyTitleStyle, "</title>")
	content = valueAxis.ReplaceAllStringFunc(content, func(axis string) string {
		return onlyOfCategories.ReplaceAllString(axis, "")
	})
	if c.Categories == nil {
		content = strings.Replace(content, `<scatterStyle val="smoothMarker">`, `<scatterStyle val="lineMarker">`, 1)
	}
	if xStep > 0 { // excelize ignores this and the next for the X axis, which comes first
		content = strings.Replace(content, "</valAx>", fmt.Sprintf(`<majorUnit val="%g"/></valAx>`, xStep), 1)
	}
	if c.X.Log {
		content = strings.Replace(content, "<scaling>", `<scaling><logBase val="10"></logBase>`, 1)
	}
	next := -1
	return seriesElement.ReplaceAllStringFunc(content, func(series string) string {
		next++
		return mendSeries(series, sources[next], c.Series[next].Tones)
	})
}

func mendSeries(series string, source seriesSource, tones []page.Tone) string {
	series = seriesData.ReplaceAllStringFunc(series, func(element string) string {
		switch name := element[1:strings.IndexByte(element, '>')]; name {
		case "tx":
			return source.name.element(name, "str")
		case "cat":
			return source.x.element(name, "str")
		case "xVal":
			return source.x.element(name, "num")
		default:
			return source.y.element(name, "num")
		}
	})
	if !slices.ContainsFunc(tones, func(t page.Tone) bool { return t != page.Neutral }) {
		return series
	}
	var points strings.Builder
	for i, tone := range tones {
		if tone != page.Neutral {
			const point = `<dPt><idx val="%d"/><invertIfNegative val="0"/>` +
				`<spPr><a:solidFill><a:srgbClr val="%s"/></a:solidFill></spPr></dPt>`
			fmt.Fprintf(&points, point, i, barColours[tone])
		}
	}
	at := strings.Index(series, "<dLbls>")
	if at < 0 {
		at = strings.Index(series, "<cat>")
	}
	return series[:at] + points.String() + series[at:]
}

// element is the XML that refers to the source and repeats its cells. kind is "num" or "str".
func (s source) element(name, kind string) string {
	var b strings.Builder
	fmt.Fprintf(&b, `<%s><%sRef><f>%s</f><%[2]sCache><ptCount val="%[4]d"/>`, name, kind, escaped(s.ref), len(s.cells))
	for i, c := range s.cells {
		if c.isNumber {
			fmt.Fprintf(&b, `<pt idx="%d"><v>%.15g</v></pt>`, i, c.number)
		} else if c.text != "" {
			fmt.Fprintf(&b, `<pt idx="%d"><v>%s</v></pt>`, i, escaped(c.text))
		}
	}
	fmt.Fprintf(&b, "</%sCache></%[1]sRef></%s>", kind, name)
	return b.String()
}

func escaped(text string) string {
	var b strings.Builder
	xml.EscapeText(&b, []byte(text)) // a Builder takes all
	return b.String()
}
