from flows.nightly.notices import webhook_message, what_changed
from flows.summary import SourceResult, Summary


def test_a_quiet_night_says_so_and_calls_no_webhook():
    summary = Summary("refresh", 2, sources=[SourceResult("mclr", "unchanged", "")])
    assert "Nothing changed." in what_changed(summary)
    assert webhook_message(summary) is None


def test_a_publishers_text_stays_text():
    detail = "<script>x</script> ![a](b) | c\n# d"
    summary = Summary("refresh", 2, sources=[SourceResult("mclr", "failed", detail)])
    assert r"| &lt;script&gt;x&lt;/script&gt; !\[a\](b) \| c # d |" in what_changed(summary)
    message = webhook_message(summary)
    assert "<" not in message["text"] and message["failed_sources"][0]["cause"] == detail
