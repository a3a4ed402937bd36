from games.tictactoe.rules import TicTacToe

RULES = TicTacToe()
