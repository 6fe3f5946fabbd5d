package store

import "github.com/recyclerd/recyclerd/internal/store/journal"

// Shelf lets tests see and sweep the stored records.
func (s *Store) Shelf() *journal.Shelf { return s.shelf }
