"""What everyday English sentences say of which word follows which."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from speller.language.lexicon import Lexicon
from speller.language.spelling import SENTENCE_START, keystrokes, word_pairs
from speller.language.trigrams import TopicalTrigrams, english_ending, has_trigrams

History = tuple[str, ...]

_ENDING_PSEUDO_COUNT = 4.0
_LISTED_USES = 0.5
"""What a word counts for that is only listed, against one that a sentence uses."""


def read_examples(path: Path) -> list[str]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line for line in lines if not line.startswith("#")]


class Examples:
    def __init__(self, sentences: list[str], listed: Iterable[str] = ()) -> None:
        following: dict[History, Counter[str]] = defaultdict(Counter)
        self._endings: Counter[History] = Counter()
        self._openings: dict[str, Counter[bool]] = defaultdict(Counter)
        for sentence in sentences:
            words = [SENTENCE_START, *(keystrokes(word) for _, word in word_pairs(sentence))]
            for at, word in enumerate(words[1:], 1):
                for history in {(words[at - 1],), tuple(words[max(at - 2, 0) : at])}:
                    following[history][word] += 1
            self._endings.update([tuple(words[-1:]), tuple(words[-2:])])
            self._openings[words[1]][sentence.endswith("?")] += 1
        self._following = {history: Lexicon(counts) for history, counts in following.items()}
        # A word counts once for each word that it follows: set phrases are known already.
        uses = Counter(w for history in following if len(history) == 1 for w in following[history])
        topic = dict.fromkeys(listed, _LISTED_USES) | dict(uses)
        self.trigrams = TopicalTrigrams(topic) if has_trigrams() else None

    def after(self, history: History) -> list[Lexicon]:
        """Counts of the words after the last two words, and after the last one, where known."""
        histories = dict.fromkeys([history[-2:], history[-1:]])
        return [self._following[known] for known in histories if known in self._following]

    def ending(self, history: History) -> float:
        """The probability that the sentence ends here."""
        ending = english_ending(history)
        for known in dict.fromkeys([history[-1:], history[-2:]]):
            goes_on = self._following[known].total if known in self._following else 0
            ended = self._endings[known]
            ending = (ended + _ENDING_PSEUDO_COUNT * ending) / (
                ended + goes_on + _ENDING_PSEUDO_COUNT
            )
        return ending

    def asks(self, opening: str) -> float:
        """The probability that a sentence with this first word is a question."""
        counts = self._openings.get(opening, Counter())
        return (counts[True] + 0.1) / (counts.total() + 1)


@cache
def english_examples() -> Examples:
    sentences, listed = (
        read_examples(Path(__file__).with_name(name))
        for name in ("everyday.txt", "everyday-words.txt")
    )
    return Examples(sentences, " ".join(listed).split())
