package viewer

import (
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/recyclerd/recyclerd/client"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

const (
	wheelLines = 3
	// lookAgain is how often to see whether a deleted list is back.
	lookAgain = time.Second
)

// model is the Bubble Tea model. The client holds all state of the list.
type model struct {
	session  *client.Session
	viewport *client.Viewport
	list     string
	follow   bool
	page     *page
}

type (
	changedMsg struct{}
	tickMsg    struct{}
)

func (m *model) config() *pb.ViewportConfig {
	return &pb.ViewportConfig{FollowEnd: m.follow, Animations: &pb.Animations{Disabled: true}}
}

func (m *model) Init() tea.Cmd { return tea.Batch(m.awaitChange, tick()) }

func (m *model) awaitChange() tea.Msg {
	select {
	case <-m.session.Changed():
		return changedMsg{}
	case <-m.session.Done():
		return tea.Quit()
	}
}

func tick() tea.Cmd { return tea.Tick(lookAgain, func(time.Time) tea.Msg { return tickMsg{} }) }

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case changedMsg:
		m.measure()
		return m, m.awaitChange
	case tickMsg:
		if m.viewport.View().ListGone && m.session.Stats().Online {
			m.viewport.Replace(&pb.Replace{Source: client.Shared(m.list)})
		}
		return m, tick()
	case tea.WindowSizeMsg:
		m.page = newPage(msg.Width, msg.Height-statusLines, m.page.lineHeight)
		m.viewport.Resize(m.page.size())
	case tea.MouseWheelMsg:
		m.turnWheel(msg.Button)
	case tea.KeyPressMsg:
		return m, m.press(msg.String())
	}
	return m, nil
}

func (m *model) measure() {
	view := m.viewport.View()
	if view.Width != m.page.size().GetWidth() {
		return // A resize is on its way.
	}
	for _, slot := range view.Slots {
		m.viewport.Measure(slot, int32(len(m.page.wrapped(slot)))*m.page.lineHeight)
	}
}

func (m *model) turnWheel(button tea.MouseButton) {
	switch button {
	case tea.MouseWheelUp:
		m.scroll(-wheelLines)
	case tea.MouseWheelDown:
		m.scroll(wheelLines)
	}
}

func (m *model) press(key string) tea.Cmd {
	switch key {
	case "q", "esc", "ctrl+c":
		return tea.Quit
	case "up", "k":
		m.scroll(-1)
	case "down", "j", "enter":
		m.scroll(1)
	case "pgup", "b":
		m.scroll(-m.page.lines)
	case "pgdown", "space":
		m.scroll(m.page.lines)
	case "home", "g":
		m.viewport.ScrollTo(&pb.Target{Item: client.Position(0)})
	case "end", "G":
		m.goToEnd()
	case "f":
		m.toggleFollow()
	}
	return nil
}

func (m *model) scroll(lines int) { m.viewport.Scroll(int64(lines) * int64(m.page.lineHeight)) }

func (m *model) goToEnd() {
	view := m.viewport.View()
	if m.follow {
		// Resting at the bound reaches the end even if the list has grown meanwhile.
		m.viewport.SetOffset(view.MaxOffset)
	} else if view.ItemCount > 0 {
		m.viewport.ScrollTo(&pb.Target{Item: client.Position(view.ItemCount - 1), Align: pb.Align_ALIGN_END})
	}
}

// toggleFollow stops following if the view is doing so, and otherwise starts.
func (m *model) toggleFollow() {
	m.follow = !m.following(m.viewport.View())
	m.viewport.Replace(&pb.Replace{Config: m.config(), KeepSlots: true})
	if m.follow {
		m.goToEnd()
	}
}

func (m *model) following(view client.View) bool { return m.follow && view.Offset >= view.MaxOffset }

func (m *model) View() tea.View {
	view := m.viewport.View()
	s := status{list: m.list, online: m.session.Stats().Online, following: m.following(view), view: view}
	lines := m.page.draw(view.Slots)
	s.first, s.last = m.page.inView(view.Slots)

	screen := tea.NewView(strings.Join(append(lines, s.line(m.page.columns)), "\n"))
	screen.AltScreen, screen.MouseMode = true, tea.MouseModeCellMotion
	return screen
}
