package session

import (
	"cmp"
	"crypto/sha256"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/recyclerd/recyclerd/engine"
	"github.com/recyclerd/recyclerd/engine/list"
	"github.com/recyclerd/recyclerd/internal/protocol/wire"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

// A viewport is an engine viewport and the source of its list.
type viewport struct {
	id uint32
	// gone says that the shared list was lost, and goneUnsent that the client has
	// yet to hear of it.
	gone, goneUnsent bool
	frozen           bool
	// restored says that the viewport has been open before, on another screen.
	restored bool
	engine   *engine.Viewport
	source   source
	// drag is nil until an item has been lifted.
	drag *dragState
	// opening recognises the Open that made the viewport, without keeping its items.
	opening digest
	// settings is the size, config and parent as they are now. Only a resumable
	// session keeps them.
	settings *pb.Open
	// A frozen viewport is charged for the version that it shows, and for the one that
	// a Replace has left to wait for the thaw.
	frozenBytes, waitingBytes int64
	// fromEnd says that the config opens a list at its end.
	fromEnd bool
	// depth is 1 with no parent.
	depth int
	// innerLists is from the config. Row is set if the server opened the viewport.
	innerLists map[uint32]*pb.InnerList
	row        *innerRow
}

type digest [16]byte

func digestOf(open *pb.Open) (digest, error) {
	encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(open)
	if err != nil {
		return digest{}, wire.Invalid("", "%v", err)
	}
	sum := sha256.Sum256(encoded)
	return digest(sum[:]), nil
}

func (s *Session) viewport(id uint32) *viewport {
	for _, v := range s.viewports {
		if v.id == id {
			return v
		}
	}
	return nil
}

func (s *Session) open(id uint32, open *pb.Open) error {
	opening, err := digestOf(open)
	if err != nil {
		return err
	}
	if v := s.viewport(id); v != nil {
		if v.opening == opening {
			return nil
		}
		return wire.Refuse(pb.Reason_REASON_WRONG_STATE, "", "viewport %d is open already; close it, or send a Replace", id)
	}
	if n, limit := len(s.viewports)+1, s.opts.Limits.Viewports; n > limit {
		return wire.OverLimit("", n, limit, "viewports", "--max-viewports")
	}
	if n, limit := len(s.viewports)+1, s.maxViewports(); n > limit {
		return wire.OverLimit("", n, limit, "viewports", "Setup.max_viewports")
	}
	src, err := s.openSource(open.GetSource())
	if err != nil {
		return wire.In("source", err)
	}
	return s.addViewport(&viewport{id: id, source: src, opening: opening}, open)
}

// addViewport opens a viewport on the screen, or else releases its source.
func (s *Session) addViewport(v *viewport, open *pb.Open) error {
	if err := s.show(v, open); err != nil {
		v.source.release()
		return err
	}
	if s.journal != nil {
		v.settings = &pb.Open{Size: open.GetSize(), Config: open.GetConfig(), Parent: open.GetParent()}
	}
	s.configureInner(v, open.GetConfig())
	s.viewports, s.opened = append(s.viewports, v), true
	if len(s.viewports) > 1 {
		s.firstViewport[0] = nil // They have moved out, and it would keep a closed one alive.
	}
	s.opts.Observer.Viewports(1)
	return nil
}

// show makes the engine viewport.
func (s *Session) show(v *viewport, open *pb.Open) error {
	open, err := v.prepareOpen(open)
	if err != nil {
		return err
	}
	defer v.attachView()
	opening, err := wire.Opening(open)
	if err != nil {
		return err
	}
	opening.Config.Sizer, err = s.sizer(open.GetConfig())
	if err != nil {
		return wire.In("config", err)
	}
	opening.Parent, err = s.parent(open.GetParent())
	if err != nil {
		return wire.In("parent", err)
	}
	v.depth = 1
	if opening.Parent != nil {
		v.depth += s.viewport(open.GetParent().GetViewport()).depth
		opening.Parent.Automatic = v.row != nil
	}
	if err := s.checkInnerLists(open.GetConfig(), v.depth); err != nil {
		return wire.In("config", err)
	}
	opening.List, _ = v.source.latest() // a list that is gone is noticed at the next update
	defer s.beginWork(layoutCost(opening.List, open.GetConfig()))()
	v.engine, err = s.screen.Open(engine.ViewportID(v.id), opening)
	if err != nil && v.restored && wire.AsError(err).Reason == pb.Reason_REASON_LIMIT_EXCEEDED {
		// Edits have put more items in view than there may be slots. Open refuses
		// that, but Update accepts it and truncates the viewport.
		latest := opening.List
		opening.List = nil
		v.engine, err = s.screen.Open(engine.ViewportID(v.id), opening)
		if err == nil {
			v.engine.Update(latest)
		}
	}
	return err
}

func (s *Session) parent(p *pb.Parent) (*engine.Parent, error) {
	if p == nil {
		return nil, nil
	}
	outer := s.viewport(p.GetViewport())
	if outer == nil {
		return nil, unknownViewport("viewport", p.GetViewport())
	}
	return &engine.Parent{Viewport: outer.engine, Item: list.ID(p.GetItemId()), X: p.GetX(), Y: p.GetY()}, wire.CheckSettings(p)
}

// maxViewports is the lower of the server's limit and the client's.
func (s *Session) maxViewports() int {
	if stated := s.setup.GetMaxViewports(); stated != 0 {
		return int(min(int64(stated), int64(s.opts.Limits.Viewports)))
	}
	return s.opts.Limits.Viewports
}

func (s *Session) dropViewports(dropped func(*viewport) bool) {
	s.viewports = slices.DeleteFunc(s.viewports, func(v *viewport) bool {
		if !dropped(v) {
			return false
		}
		if extra := s.out.extra; extra.GetResumed() {
			// The new screen has made no frame, so it does not know that the client has the viewport.
			extra.Viewports = append(extra.Viewports, &pb.ViewportFrame{Viewport: v.id, Closed: true})
		}
		v.source.release()
		s.memory.refund(v.frozenBytes + v.waitingBytes + v.drag.bytes())
		s.opts.Observer.Viewports(-1)
		return true
	})
}

func (s *Session) replace(v *viewport, replace *pb.Replace) error {
	replacement := engine.Replacement{KeepSlots: replace.GetKeepSlots()}
	if replace.GetConfig() != nil {
		config, err := wire.Config(replace.GetConfig())
		if err := cmp.Or(err, s.checkInnerLists(replace.GetConfig(), v.depth)); err != nil {
			return wire.In("config", err)
		}
		config.Sizer, err = s.sizer(replace.GetConfig())
		if err != nil {
			return wire.In("config", err)
		}
		replacement.Config = &config
	}
	var err error
	if v.changesQuery(replace) {
		err = s.changeQuery(v, replace.GetSource(), replacement.Config)
	} else {
		err = s.replaceSource(v, replace, replacement)
	}
	if err != nil {
		return err
	}
	if replacement.Config != nil {
		s.configureInner(v, replace.GetConfig())
		v.fromEnd = opensAtEnd(replace.GetConfig())
	}
	if v.settings != nil && replacement.Config != nil {
		v.settings.Config = replace.GetConfig()
	}
	if v.view() != nil {
		v.attachView()
		v.update()
	}
	return nil
}

func (s *Session) replaceSource(v *viewport, replace *pb.Replace, replacement engine.Replacement) error {
	src, err := s.openSource(replace.GetSource())
	if err != nil {
		return wire.In("source", err)
	}
	// Until a view is whole there is nothing to put in the old list's place.
	if vs, isView := src.(*viewSource); isView {
		if err := vs.await(); err != nil {
			src.release()
			return wire.In("source.query", err)
		}
	}
	replacement.List, _ = src.latest()
	waiting := v.waitingBytes
	if v.frozen && src != (noSource{}) {
		waiting = src.retainBytes()
	}
	if err := s.memory.charge(max(0, waiting-v.waitingBytes)); err != nil {
		src.release()
		return wire.In("source", err)
	}
	defer s.beginWork(layoutCost(cmp.Or(replacement.List, v.engine.List()), replace.GetConfig()))()
	if err := v.engine.Replace(replacement); err != nil {
		s.memory.refund(max(0, waiting-v.waitingBytes))
		src.release()
		return err
	}
	s.memory.refund(max(0, v.waitingBytes-waiting))
	v.waitingBytes = waiting
	if src != (noSource{}) {
		v.source.release()
		v.source, v.gone, v.goneUnsent = src, false, false
	}
	return nil
}

func (v *viewport) resize(to *pb.Size) error {
	size, err := wire.Size(to)
	if err != nil {
		return err
	}
	if err := v.engine.Resize(size); err != nil {
		return err
	}
	if v.settings != nil {
		v.settings.Size = to
	}
	return nil
}

// freeze charges for the version that the viewport goes on showing, since later
// edits may leave it sharing nothing with the latest.
func (s *Session) freeze(v *viewport, frozen bool) error {
	if frozen == v.frozen {
		return nil
	}
	var frozenBytes int64
	if frozen {
		frozenBytes = v.source.retainBytes()
	}
	if err := s.memory.charge(frozenBytes - v.frozenBytes - v.waitingBytes); err != nil {
		return err
	}
	v.endDrag()
	v.frozen, v.frozenBytes, v.waitingBytes = frozen, frozenBytes, 0
	v.engine.Freeze(frozen)
	return nil
}

func (s *Session) report(v *viewport, r *pb.Report) error {
	report, err := wire.Report(r)
	if err != nil {
		return err
	}
	report.RoundTrip = s.busy.roundTrip(report.RoundTrip, s.share.Busy())
	return v.engine.Report(report)
}

func (v *viewport) scrollTo(to *pb.ScrollTo) error {
	if to.GetTarget().GetKey() != "" {
		return v.scrollToKey(to)
	}
	target, err := wire.Target(to.GetTarget())
	if err != nil {
		return wire.In("target", err)
	}
	if to.GetSmooth() {
		return v.engine.SmoothScrollTo(target)
	}
	return v.engine.ScrollTo(target)
}

func (s *Session) measure(v *viewport, m *pb.Measure) error {
	if err := s.memory.checkDebt(); err != nil {
		return err
	}
	measurements, err := wire.Measurements(m.GetMeasurements(), s.opts.Limits.Batch)
	if err != nil {
		return err
	}
	return v.engine.Measure(measurements)
}
