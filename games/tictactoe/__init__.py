"""This package holds the rules of tic-tac-toe."""

from games.tictactoe.rules import TicTacToe

RULES = TicTacToe()
