package web

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"strings"
)

//go:embed assets
var assets embed.FS

func parseTemplates() *template.Template {
	return template.Must(template.New("").Parse(joined("page.html", "table.html", "figures.html")))
}

// styleAndScript also gives the policy that lets those two run, and forbids all else, such as any request.
func styleAndScript() (style, script, policy string) {
	style = joined("theme.css", "page.css", "table.css", "chart.css", "map.css", "print.css")
	script = joined("dom.js", "words.js", "address.js", "timeline.js", "table_data.js", "table.js", "table_print.js",
		"element.js", "chart.js", "viewport.js", "routing.js", "stage.js", "map_state.js", "map.js", "map_menus.js",
		"map_labels.js", "map_panel.js", "main.js")
	policy = "default-src 'none'; script-src " + fingerprint(script) + "; style-src " + fingerprint(style) +
		"; img-src data:; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
	return style, script, policy
}

// joined reads some assets as one text. A browser drops carriage returns before it checks a fingerprint, so they go.
func joined(names ...string) string {
	var all strings.Builder
	for _, name := range names {
		text, err := assets.ReadFile("assets/" + name)
		if err != nil {
			panic(err)
		}
		all.Write(text)
	}
	return strings.ReplaceAll(all.String(), "\r", "")
}

func fingerprint(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
