package session

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/recyclerd/recyclerd/engine/list"
	"github.com/recyclerd/recyclerd/internal/protocol/wire"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

const content = "sixteen bytes ok"

// deepInAMillion is a session near the end of a long list, where numbers take the
// most bytes.
func deepInAMillion(t testing.TB, config string) *rig {
	return newRig(t, Options{}, `open{`+size+config+`source{items{items{id:1 count:1000000 size:50 content:"`+content+`"}}}}`,
		`scroll_to{target{item{position:990000}}}`)
}

// frameSizes scrolls, and returns the largest frame in which no slot changed and
// the most bytes that an entering item added beyond its content.
func frameSizes(r *rig, step func(offset int64) string) (quiet, entering int) {
	var last int
	for i := range 400 {
		frame := r.do(fmt.Sprintf("seq:%d %s", 10_000+i, step(r.ports[0].GetOffset())))
		if n := len(binds(frame)); n > 0 && i > 100 {
			entering = max(entering, (proto.Size(frame)-last)/n-len(content))
		} else if len(frame.GetOps())+len(frame.GetHide()) == 0 {
			last = proto.Size(frame)
			quiet = max(quiet, last)
		}
	}
	return quiet, entering
}

var scrollStyles = map[string]struct {
	config string
	step   func(offset int64) string
}{
	"scroll_by": {``, func(int64) string { return `scroll_by{delta:10}` }},
	"report": {`config{overscan{pixels:600}}`, func(offset int64) string {
		return fmt.Sprintf(`report{offset:%d}`, offset+10)
	}},
	"report at changing speed": {`config{overscan{pixels:600 lead_ms:150}}`, func(offset int64) string {
		return fmt.Sprintf(`report{offset:%d velocity:%d round_trip_ms:50}`, offset+10, 600+offset%70)
	}},
	"grid": {`config{grid{lanes{count:3}}}`, func(int64) string { return `scroll_by{delta:10}` }},
}

func TestFramesAreSmall(t *testing.T) {
	for name, style := range scrollStyles {
		quiet, entering := frameSizes(deepInAMillion(t, style.config), style.step)
		if quiet == 0 || quiet > 24 || entering == 0 || entering > 32 {
			t.Errorf("%s: %d bytes with no slot changed and %d an entering item, want at most 24 and 32", name, quiet, entering)
		}
	}
}

func BenchmarkFrameBytes(b *testing.B) {
	var quiet, entering int
	for b.Loop() {
		for _, style := range scrollStyles {
			q, e := frameSizes(deepInAMillion(b, style.config), style.step)
			quiet, entering = max(quiet, q), max(entering, e)
		}
	}
	b.ReportMetric(float64(quiet), "B/quiet-frame")
	b.ReportMetric(float64(entering), "B/entering-item")
}

func TestAScrollAllocatesNothing(t *testing.T) {
	r, buf := deepInAMillion(t, ``), newFrameBuffer()
	scroll := request(t, `scroll_by{delta:40}`)
	step := func() {
		must(t, r.session.Handle(scroll, r.now))
		equal(t, "a frame came", r.session.frame(buf, r.now) != nil, true)
	}
	for range 50 {
		step()
	}
	equal(t, "allocations", testing.AllocsPerRun(200, step), 0)
}

func BenchmarkScroll(b *testing.B) {
	r, buf := deepInAMillion(b, ``), newFrameBuffer()
	scrolls := []*pb.SessionRequest{request(b, `scroll_by{delta:-40}`), request(b, `scroll_by{delta:40}`)}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		r.now = r.now.Add(time.Millisecond)
		if err := r.session.Handle(scrolls[i>>16&1], r.now); err != nil || r.session.frame(buf, r.now) == nil {
			b.Fatal("no frame: ", err)
		}
	}
}

func TestUnreadFramesMergeAndRepliesAreBounded(t *testing.T) {
	r := newRig(t, Options{}, openRows)
	for range maxReplies + 5 {
		r.send(`scroll_by{delta:40}`)
		r.send(`seq:3 viewport:9 close{}`)
	}
	frame := r.frame()
	equal(t, "binds", len(binds(frame)) <= 13+2, true)
	equal(t, "consumed", frame.GetViewports()[0].GetConsumed(), 40*(maxReplies+5))
	equal(t, "refusals", len(frame.GetRefusals()), maxReplies)
	equal(t, "dropped", frame.GetDroppedReplies(), 5)
	r.verify()
}

func TestLargeFramesComeInPartsThatAStockClientTakes(t *testing.T) {
	huge := strings.Repeat("x", wire.MaxContent)
	lists := newFakeLists(t, list.Item{ID: 1, Count: 100, Size: 150, Content: huge})
	r := newRig(t, Options{Lists: lists})
	read := func() (frame *pb.SessionResponse) {
		for frame == nil {
			message := r.session.Frame(r.now)
			equal(t, "a part fits", proto.Size(message) < 4<<20, true)
			equal(t, "seq comes last", message.GetSeq() != 0, !message.GetPartial())
			frame = r.add(message)
		}
		return frame
	}
	r.send(`seq:1 ` + openShared)
	equal(t, "binds", len(binds(read())), 4)
	for range 3 {
		lists.edit(t, list.Change{At: list.AtID(1), Items: []list.Item{{Size: 150, Content: huge}}, Partial: true, Payload: huge})
		r.send(`seq:2 ping{}`)
	}
	equal(t, "binds", len(binds(read())), 1)
	equal(t, "content is whole", r.placed(0)[0].content == huge, true)
}

func TestAWaitingDifferenceGoesBeforeASnapshot(t *testing.T) {
	r := newRig(t, Options{}, openRows)
	r.send(`seq:2 scroll_by{delta:500}`)
	r.send(`seq:3 snapshot{}`)
	diff := r.add(r.session.Frame(r.now))
	before := r.String()
	snapshot := r.frame()
	equal(t, "frames", fmt.Sprint(diff.GetSeq(), diff.GetSnapshot(), snapshot.GetSeq(), snapshot.GetSnapshot()), "2 false 3 true")
	equal(t, "the snapshot", r.String(), before)
}

func TestInspectionFollowsEverySlot(t *testing.T) {
	equal(t, "inspection unasked", newRig(t, Options{}).do(openRows).GetInspection(), nil)
	r := newRig(t, Options{}, `setup{inspect:true}`, openRows, `scroll_by{delta:100}`)
	inspection := r.do(`scroll_by{delta:-50}`).GetInspection()
	levels := map[pb.Level]int{}
	for _, slot := range inspection.GetSlots() {
		levels[slot.GetLevel()]++
	}
	equal(t, "slots", len(inspection.GetSlots()), len(r.slots))
	equal(t, "on screen and cached", [2]int{levels[pb.Level_LEVEL_SCREEN], levels[pb.Level_LEVEL_CACHE]}, [2]int{12, 2})
	equal(t, "binds", inspection.GetBinds(), 14)
	cache := inspection.GetLookups()[3]
	equal(t, "cache", fmt.Sprint(cache.GetLevel(), cache.GetHits(), cache.GetMisses()), "LEVEL_CACHE 1 14")
}
