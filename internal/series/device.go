package series

import "slices"

// DeviceFirst gives the parts of a series' name, with its device before the others, even if that is no part of the name.
func (set *Set) DeviceFirst(s *Series) []string {
	parts := slices.Clone(s.Parts)
	if parts == nil {
		parts = []string{s.Name}
	}
	if at := slices.IndexFunc(set.spec.By, NamesDevice); at >= 0 && at < len(parts) {
		return slices.Concat(parts[at:at+1], parts[:at], parts[at+1:])
	}
	if _, device := s.Device(); device != "" {
		return slices.Insert(parts, 0, device)
	}
	return parts
}
