package load

import (
	"testing"
	"time"

	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

func TestTheFramesOfTheFinalCheckAreNotCounted(t *testing.T) {
	u := &user{tally: newTally(Config{}), waiting: []sentEvent{{seq: 1, due: time.Now()}}, verifying: true}
	for seq := range uint64(3) { // the last step, a ping and a snapshot
		u.receive(&pb.SessionResponse{Seq: seq + 1})
	}
	if report := u.tally.finish(time.Second); report.Frames != 1 || report.Events != 1 {
		t.Errorf("counted %d frames and %d events, want one of each", report.Frames, report.Events)
	}
}
