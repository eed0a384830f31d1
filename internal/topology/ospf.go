package topology

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"net/netip"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
)

const ospfFormat = "OSPF"

func readOSPF(documents []document, options Options) (*Network, error) {
	c := &ospfCapture{Network: new(Network)}
	for _, d := range documents {
		if err := c.parse(d); err != nil {
			return nil, err
		}
	}
	db := &ospfDatabase{ospfCapture: c, state: newLinkState(c.Network)}
	if err := db.read(areaName(options.Area)); err != nil {
		return nil, documents[0].errorf(0, "%v", err)
	}
	return c.Network, nil
}

// An ospfDatabase is the areas that are routed.
type ospfDatabase struct {
	*ospfCapture
	state   *linkState
	routers map[inArea]*lsa
	lans    map[inArea]*lan // by the address of the designated router
}

type inArea struct{ area, id string }

func (db *ospfDatabase) read(area string) error {
	var kept []*lsa
	var areas, elsewhere []string
	for _, a := range db.newest() {
		if a.kind == routerLSA {
			areas = append(areas, a.area)
		}
		if area == "" || a.area == area {
			kept = append(kept, a)
		} else if a.kind == routerLSA {
			elsewhere = append(elsewhere, a.advertiser)
		}
	}
	switch areas = sortedSet(areas); {
	case !slices.ContainsFunc(db.lsas, func(a *lsa) bool { return len(a.links) > 0 }):
		return errors.New("no router LSA in it lists its links; capture `show ip ospf database router` and " +
			"`show ip ospf database network`, or on Junos `show ospf database extensive`")
	case area != "" && !slices.Contains(areas, area):
		return fmt.Errorf("it has no area %s, only %s; correct %s", shown(area), listed(areas), keys.TopologyArea)
	}
	if err := db.link(kept); err != nil {
		return err
	}
	if elsewhere = db.state.leaveOut(elsewhere); elsewhere != nil {
		db.warn("only area %s is read, which leaves out %s", area, listed(elsewhere))
	}
	if area == "" {
		db.tellOfAreas(areas, kept)
	}
	if db.processes != nil {
		db.doubt("it has the OSPF processes %s, which are taken for one; capture one, as with `show ip ospf 1 database router`",
			listed(sortedSet(db.processes)))
	}
	return nil
}

// newest gives the router and network LSAs that are in force, in the order of the capture.
func (c *ospfCapture) newest() (lsas []*lsa) {
	at := map[lsaKey]int{}
	for _, a := range c.lsas {
		if a.kind == otherLSA || a.advertiser == "" {
			continue
		}
		i, met := at[a.lsaKey]
		switch {
		case !met:
			at[a.lsaKey], lsas = len(lsas), append(lsas, a)
		case a.sequence > lsas[i].sequence, a.sequence == lsas[i].sequence && (a.expired || !lsas[i].expired && a.entries() > lsas[i].entries()):
			lsas[i] = a
		}
	}
	return slices.DeleteFunc(lsas, func(a *lsa) bool { return a.expired })
}

// entries counts the links or the attached routers that were read whole.
func (a *lsa) entries() int {
	count := len(a.attached)
	for _, link := range a.links {
		if link.hasCost && link.id != "" {
			count++
		}
	}
	return count
}

func (a *lsa) name() string {
	if a.kind == routerLSA {
		return a.advertiser
	}
	length := strings.TrimPrefix(a.mask, "/")
	if mask, err := netip.ParseAddr(a.mask); err == nil && mask.Is4() {
		length = fmt.Sprint(bits.OnesCount32(bitsOf(mask)))
	}
	if prefix, err := netip.ParsePrefix(a.id + "/" + length); err == nil {
		return "LAN " + prefix.Masked().String() // which stays when another router is elected
	}
	return "LAN " + a.id
}

func (db *ospfDatabase) link(lsas []*lsa) error {
	db.routers, db.lans = map[inArea]*lsa{}, map[inArea]*lan{}
	var partial []string
	for _, a := range lsas {
		if a.kind == routerLSA {
			db.routers[inArea{a.area, a.advertiser}] = a
			db.state.router(a.advertiser)
		}
		if a.entries() < max(a.stated, len(a.links)) || a.stated < 0 && a.entries() == 0 {
			partial = append(partial, a.name())
		}
	}
	db.addLANs(lsas)
	if err := db.addArcs(lsas); err != nil {
		return err
	}
	if partial != nil {
		db.doubt("the LSA of %s has fewer entries than it should, so links may be missing; "+recapture, listed(partial))
	}
	return db.state.join()
}

// addLANs takes one network LSA for each address. A second is left from a router that has since changed its id.
func (db *ospfDatabase) addLANs(lsas []*lsa) {
	for _, claimed := range []bool{true, false} {
		for _, a := range lsas {
			key := inArea{a.area, a.id}
			if a.kind != networkLSA || db.lans[key] != nil || claimed && !db.isDesignated(a) {
				continue
			}
			l := &lan{name: a.name()}
			for _, id := range a.attached {
				if db.routers[inArea{a.area, id}] == nil {
					db.state.missing = append(db.state.missing, id)
				} else {
					l.members = append(l.members, db.state.routers[id])
				}
			}
			db.lans[key], db.state.lans = l, append(db.state.lans, l)
		}
	}
}

func (db *ospfDatabase) isDesignated(network *lsa) bool {
	router := db.routers[inArea{network.area, network.advertiser}]
	return router != nil && slices.ContainsFunc(router.links, func(l *ospfLink) bool { return l.data == network.id })
}

func (db *ospfDatabase) addArcs(lsas []*lsa) error {
	type port struct{ router, neighbour, data string }
	areaOf := map[port]string{}
	var virtuals []string
	for _, a := range lsas {
		for _, link := range a.links {
			if a.kind != routerLSA || !link.hasCost || link.id == "" {
				continue
			}
			entry := arc{from: db.state.routers[a.advertiser], metric: link.cost}
			if local, err := netip.ParseAddr(link.data); err == nil && !strings.HasPrefix(link.data, "0.") { // or it is an ifIndex
				entry.local = local
			}
			switch key, own := (inArea{a.area, link.id}), (port{a.advertiser, link.id, link.data}); {
			case link.kind == virtual:
				virtuals = append(virtuals, a.advertiser+" to "+link.id)
			case link.kind == transit && len(db.lans) == 0:
				return fmt.Errorf("%s is on a LAN, and the capture has no network LSAs; "+
					"add the output of `show ip ospf database network` to the file", shown(a.advertiser))
			case link.kind == transit && db.lans[key] == nil:
				db.state.missing = append(db.state.missing, "the LAN at "+link.id)
			case link.kind == transit:
				db.lans[key].entries = append(db.lans[key].entries, entry)
			case link.kind != pointToPoint:
			case db.routers[key] == nil:
				db.state.missing = append(db.state.missing, link.id)
			case cmp.Or(areaOf[own], a.area) == a.area: // one link may be in several areas
				areaOf[own], entry.to = a.area, db.state.routers[link.id]
				db.state.arcs = append(db.state.arcs, entry)
			}
		}
	}
	if virtuals != nil {
		db.note("virtual links are left out, as their traffic takes real ones: %s", listed(virtuals))
	}
	return nil
}

func (db *ospfDatabase) tellOfAreas(areas []string, lsas []*lsa) {
	if len(areas) > 1 {
		db.warn("the areas %s are routed as one, though routers prefer a path within an area to a shorter one through "+
			"another; to read one alone, set %s", listed(areas), keys.TopologyArea)
	}
	inAreas := map[string]int{}
	for key := range db.routers {
		inAreas[key.id]++
	}
	var borders []string
	for _, a := range lsas {
		if a.border && inAreas[a.advertiser] == 1 {
			borders = append(borders, a.advertiser)
		}
	}
	if borders != nil {
		db.warn("%s %s to areas that the capture lacks; to plan those too, add the database of a router in each",
			listed(borders), "lead"+phrase.If(len(borders) == 1, "s"))
	}
}
