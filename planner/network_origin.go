package planner

import (
	"fmt"
	"sync"
)

// A networkOrigin is a network as it is described, with the work that all its designs share.
type networkOrigin struct {
	*Network

	checking  sync.Once
	pathFault error

	estimating sync.Mutex
	traffic    *estimatedTraffic
}

// A routingKey is all that a routing depends on.
type routingKey struct {
	network   *networkOrigin
	changes   string
	isToday   bool // so it knows the links' limits
	byDemands bool
}

// A routingCache lets designs share the periods that they have in common. It keeps the latest that fit, and is safe for
// concurrent use.
type routingCache struct {
	mutex  sync.Mutex
	known  map[routingKey]*routing
	queue  []cachedRouting // oldest first
	values int
	ids    map[*Change]int
}

type cachedRouting struct {
	key    routingKey
	values int
}

const (
	mostCachedValues   = 4_000_000
	mostCachedRoutings = 256
)

// keyAfter extends the key of a list of changes by one more.
func (c *routingCache) keyAfter(key string, change *Change) string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.ids == nil {
		c.ids = map[*Change]int{}
	}
	if c.ids[change] == 0 {
		c.ids[change] = len(c.ids) + 1
	}
	return fmt.Sprint(key, c.ids[change], ",")
}

func (c *routingCache) get(key routingKey) *routing {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.known[key]
}

func (c *routingCache) put(key routingKey, r *routing, values int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.known == nil {
		c.known = map[routingKey]*routing{}
	}
	c.known[key], c.queue, c.values = r, append(c.queue, cachedRouting{key, values}), c.values+values
	for len(c.queue) > mostCachedRoutings || len(c.queue) > 1 && c.values > mostCachedValues {
		delete(c.known, c.queue[0].key)
		c.values, c.queue = c.values-c.queue[0].values, c.queue[1:]
	}
}
