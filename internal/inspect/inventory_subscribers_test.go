package inspect

import "testing"

func TestTablesOfSubscribers(t *testing.T) {
	for content, pieces := range map[string][]string{
		"name,in_place.rate (Gbit/s),subscriber_traffic (Mbit/s),class.basic.subscribers,class.giga.subscribers\na,2.3,4,40,20\nb,2.3,5,30,\n": {
			"on the tiers basic and giga", "Still to set, below: class.basic.peak_rate and class.giga.peak_rate",
			"\ntarget.speed_share", "in_place.count = 1", "!columns.traffic", "!target.load",
		},
		"PON,Speed (Mbit/s),Homes,Peak per home (Mbit/s)\na,2300,60,4\nb,2300,80,5\n": {
			`columns.subscribers = "Homes"`, `columns.subscriber_traffic = "Peak per home (Mbit/s)"`, "!columns.traffic", "!TO SET",
		},
		"Port,Capacity (Mbps),Subs 100M,Subs 2.5G,Peak traffic (Mbps)\na,8700,60,4,300\nb,8700,80,,500\n": {
			`columns.class.100M.subscribers = "Subs 100M"`, `class.2_5G.peak_rate = "2.5 Gbit/s"`, "\ntarget.speed_share", "!TO SET",
		},
		"Port,Capacity (Gbit/s),Homes 500 Mbps,Homes 1 Gbps\na,2.3,60,4\nb,2.3,80,5\n": {
			`class.500M.peak_rate = "500 Mbit/s"`, "Still to set, below: subscriber_traffic", "!columns.traffic",
		},
		"name,capacity (Gbit/s),subscribers,traffic (Mbit/s)\na,2.3,60,300\nb,2.3,80,500\n": {"# streaming.share", "!subscriber_traffic", "!TO SET"},
		"name,capacity (Gbit/s),subscribers\na,2.3,60\nb,2.3,80\n":                          {"Still to set, below: subscriber_traffic"},
	} {
		wantLines(t, inspected(t, Options{}, file{"ports.csv", content}), pieces...)
	}
}
