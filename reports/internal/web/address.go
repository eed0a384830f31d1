package web

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/dimension/dimension/reports/internal/page"
)

// addressesOf names each page for the part of a URL after its #. An address does not depend on a page's rank, so one
// that was shared still holds in the next run's file.
func addressesOf(pages []*page.Page) map[*page.Page]string {
	addresses, taken := map[*page.Page]string{}, map[string]int{}
	for _, p := range pages {
		address := url.PathEscape(strings.ToLower(strings.Join(strings.Fields(p.Name), "-")))
		if p.Key != "" {
			address = elementAddress(p.Key)
		}
		taken[address]++
		if count := taken[address]; count > 1 {
			address += "/" + strconv.Itoa(count)
		}
		addresses[p] = address
	}
	return addresses
}

// elementAddress has its twin in address.js.
func elementAddress(key string) string { return "element/" + url.PathEscape(key) }

// href leads to a page, with filters on its table. It is empty if the page is nil.
func (r *renderer) href(p *page.Page, filters ...page.Filter) string {
	if p == nil {
		return ""
	}
	if len(filters) == 0 {
		return "#" + r.addresses[p]
	}
	query := url.Values{}
	for _, f := range filters {
		query.Set(f.Key, f.Text)
	}
	return "#" + r.addresses[p] + "?" + query.Encode()
}
